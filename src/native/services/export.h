/* PVM_EXPORT: the colon-separated names of the variables that children inherit. */
#ifndef PVM_SERVICES_EXPORT_H
#define PVM_SERVICES_EXPORT_H

#include "core/message.h"

/* Counts the exported NAME=VALUE strings, and packs them unless `body` is NULL. */
int exports_put(struct message *body);

#endif
