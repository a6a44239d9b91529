/* PvmDataInPlace: a buffer that lists the program's arrays, and reads them at each send. */
#ifndef PVM_CORE_IN_PLACE_H
#define PVM_CORE_IN_PLACE_H

#include "core/message.h"

/* For PVM_STR, `items` is the text. */
int in_place_add(struct message *message, int type, const void *items, int count, int stride);

/* A new raw message with the same header and the arrays' present contents. */
int in_place_gather(const struct message *message, struct message **gathered);

/* Turns the message itself into such a raw one. */
int in_place_freeze(struct message *message);

#endif
