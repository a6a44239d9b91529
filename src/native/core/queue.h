/* Messages that have arrived and wait to be received, in order of arrival. */
#ifndef PVM_CORE_QUEUE_H
#define PVM_CORE_QUEUE_H

#include "core/message.h"

void queue_add(struct message *message);
void queue_remove(struct message *message);

/* The earliest match, in constant time however long the queue. Any of the three may be ANY. */
struct message *queue_find(int source, int context, int tag);

/* The message after this one, or the first if it is NULL. */
struct message *queue_next(const struct message *message);

/* Changes whenever a message leaves the queue. */
unsigned queue_removals(void);

/* Call it before changing the header of a queued message. */
void queue_drop_indexes(void);

void queue_clear(void);

#endif
