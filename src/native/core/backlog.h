/* The memory held by messages that the program has not received. Past PVM_MAX_QUEUED, senders are
 * told to refuse; what they have already sent is still taken in. */
#ifndef PVM_CORE_BACKLOG_H
#define PVM_CORE_BACKLOG_H

#include "core/message.h"

void backlog_add(struct message *message);
void backlog_remove(const struct message *message);
bool backlog_is_full(void);

/* The error for a send to a task whose backlog is full. */
int backlog_refusal(int tid);

#endif
