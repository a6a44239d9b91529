/* Sending, by whichever path reaches the receiver. None of these enrols, checks tid or tag, or
 * frees the message. Each returns 0, the message's error, or another error. */
#ifndef PVM_CORE_SEND_H
#define PVM_CORE_SEND_H

#include "core/message.h"

/* Counts messages to tasks that left by a socket, and so may still be on their way. */
extern unsigned sends_by_socket;

int send_message(struct message *message, int tid, int context, int tag);

/* For what must keep its order with the daemon's own messages about this task. */
int send_through_daemon(struct message *message, int tid, int context, int tag);

/* One copy to each distinct task in the list but this one. */
int send_multicast(struct message *message, const int *tids, int count, int context, int tag);

#endif
