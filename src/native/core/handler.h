/* Messages that are handled on arrival instead of being queued. */
#ifndef PVM_CORE_HANDLER_H
#define PVM_CORE_HANDLER_H

#include "core/message.h"

/* The library's handler for a tag in CONTEXT_CONTROL, for the life of the process. It may send,
 * but should not wait; the message is freed after it. Call this from an `enrolled` hook or
 * earlier; a second call for a tag replaces the first. */
void control_handle(int tag, void (*handler)(struct message *message));

/* Runs the handler that matches, the library's or the program's, and frees the message.
 * False if there is none. */
bool handler_consume(struct message *message);

/* Whether the program has a handler, which any message might call for. */
bool handlers_exist(void);

/* Keeps the program's handlers from running while the task leaves. */
void handlers_silence(bool silent);

void pvmdisplaymhfinfo(char *who, char *text, int tid);

#endif
