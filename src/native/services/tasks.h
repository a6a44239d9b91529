/* The list of tasks. */
#ifndef PVM_SERVICES_TASKS_H
#define PVM_SERVICES_TASKS_H

#include <pvm3.h>

#include "core/message.h"

/* Each returns the number of tasks, in an array for the caller to free. */
int tasks_decode(struct message *reply, struct pvmtaskinfo **tasks);
int tasks_fetch(int where, struct pvmtaskinfo **tasks);

#endif
