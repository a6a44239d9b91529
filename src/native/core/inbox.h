/* Where the paths meet. Messages wait here, in their senders' order, until a call that may run
 * handlers passes them on. */
#ifndef PVM_CORE_INBOX_H
#define PVM_CORE_INBOX_H

#include "core/message.h"

/* Each takes over the message. */
void inbox_add(struct message *message);

/* Messages of this task could not be taken before what comes next: the next dispatch fails. */
void inbox_note_gap(int tid);
void inbox_from_daemon(struct message *message);

/* Messages held for a spawned task come on the heels of its tid. This acts on them. */
void inbox_enrolled(void);

/* Gives one message, from here or else from a lane, to a request, a handler or the queue.
 * Returns 1, 0 if there was none, or an error. */
int inbox_dispatch(void);

bool inbox_is_empty(void);
void inbox_clear(void);

#endif
