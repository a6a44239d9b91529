/* Keeps longs exact in collective calls, though the default encoding gives them only 4 bytes. */
#ifndef PVM_GROUPS_LONGS_H
#define PVM_GROUPS_LONGS_H

#include "core/message.h"

/* The encoding in which to send these values to a task. */
int longs_encoding(const long *values, int count, int tid);

/* As message_get, but also reads the raw longs of another data format. */
int longs_get(struct message *message, long *values, int count);

#endif
