/* Messages inside messages: pvm_pkmesg and the mailbox. */
#ifndef PVM_CORE_EMBED_H
#define PVM_CORE_EMBED_H

#include "core/message.h"

int embed(struct message *outer, const struct message *inner);

/* *inner is a new message, or NULL on failure. */
int extract(struct message *outer, struct message **inner);

#endif
