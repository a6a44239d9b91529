/* Buffers: the messages that the program can name. */
#ifndef PVM_CORE_BUFFER_H
#define PVM_CORE_BUFFER_H

#include "core/message.h"

/* Either may be NULL; they are never the same message. */
extern struct message *send_buffer, *receive_buffer;

/* Returns 0, PvmBadParam or PvmNoSuchBuf. */
int buffer_find(int id, struct message **found);

/* Returns the message's id, giving it one if it has none, or PvmNoMem. */
int buffer_id(struct message *message);

/* Frees the receive buffer and puts `message` in its place, taking it over. Returns its id. */
int buffer_make_received(struct message *message);

/* Takes a message that is being freed out of the table and out of both roles. */
void buffer_forget(struct message *message);

/* Makes it the send buffer or the receive buffer, and takes it out of the other role. */
void buffer_set_role(struct message **role, struct message *message);

/* The message with this id, or NULL. */
struct message *buffer_at(int id);

void buffer_for_each(void (*visit)(struct message *message));

#endif
