/* Where a message's body lives. */
#ifndef PVM_CORE_STORAGE_H
#define PVM_CORE_STORAGE_H

#include "core/message.h"

/* Offsets at which XDR padding starts afresh, because a stock sender ended a fragment there. */
struct cuts {
    size_t count;
    uint32_t offsets[];
};

/* A message on the stack whose body is the caller's array. It needs no freeing. */
void message_wrap(struct message *message, int encoding, const void *body, size_t length);

/* Makes room for `more` bytes after the end. A body that the program packs `may_be_lent`, so it
 * goes into shared memory once it is long. */
int storage_grow(struct message *message, size_t more, bool may_be_lent);

static inline int storage_reserve(struct message *message, size_t more, bool may_be_lent)
{
    if (__builtin_expect(message->length + more <= message->capacity, 1))
        return 0;
    return storage_grow(message, more, may_be_lent);
}

/* Appends bytes that arrived, with no padding. */
int storage_append(struct message *message, const void *bytes, size_t count);

/* Notes that a fragment ended at the present length. */
int storage_end_fragment(struct message *message);

/* The number of fragments that must be kept apart, and where each starts; the last ends at the
 * start of one more. */
size_t storage_fragment_count(const struct message *message);
size_t storage_fragment_start(const struct message *message, size_t index);

/* Appends another message's body, keeping its fragments. */
int storage_append_body(struct message *message, const struct message *other);

/* Moves the body out of shared memory. */
void storage_make_private(struct message *message);

/* Drops a body that could not be kept; `error` is then all that the message says. */
void storage_lose(struct message *message, int error);

/* The same without freeing it, for a forked child whose parent still uses it. */
void storage_forget(struct message *message, int error);

#endif
