/* Most receives match one of the first few messages, and cost a short scan. The first that does
 * not builds a hash index for its kind of pattern, which later searches bring up to date. */
#include "core/queue.h"

#include <stdlib.h>

#include "core/backlog.h"
#include "core/protocol.h"

/* An index's number says which fields it keys on, besides the context. The last list is arrival. */
enum { BY_SOURCE = 1, BY_TAG = 2, INDEXES = 4, ARRIVAL = INDEXES };
enum { SHORT_SCAN = 8, MIN_BUCKETS = 256 };

_Static_assert((int)ARRIVAL < MESSAGE_LISTS, "a message has a link for every list");

static struct message *oldest;
static size_t length;
static unsigned removals;

static struct index {
    struct message **buckets; /* NULL until it is needed */
    size_t size;
    struct message *unindexed; /* the first of the messages that came since the last search */
} indexes[INDEXES];
static unsigned indexes_in_use;

/* Lists are circular, so the first message also leads to the last. */
static inline void append(struct message **first, struct message *message, int list)
{
    struct message_link *link = &message->links[list];
    if (!*first) {
        *first = link->previous = link->next = message;
        return;
    }
    link->next = *first;
    link->previous = (*first)->links[list].previous;
    link->previous->links[list].next = link->next->links[list].previous = message;
}

static inline void detach(struct message **first, struct message *message, int list)
{
    struct message_link *link = &message->links[list];
    link->previous->links[list].next = link->next;
    link->next->links[list].previous = link->previous;
    if (*first == message)
        *first = link->next == message ? NULL : link->next;
}

static inline struct message *after(const struct message *first, const struct message *message,
                                    int list)
{
    return message->links[list].next == first ? NULL : message->links[list].next;
}

/* Neighbouring tags get neighbouring buckets, which keeps a long run of them in the cache. */
static struct message **bucket(int kind, int source, int context, int tag)
{
    uint32_t low = kind & BY_TAG ? tag : 0;
    uint64_t hash = (uint32_t)context;
    hash = (hash << 32 | (uint32_t)(kind & BY_SOURCE ? source : 0)) * 0x9e3779b97f4a7c15;
    hash = ((hash ^ hash >> 32) + low / 64) * 0x9e3779b97f4a7c15;
    return &indexes[kind].buckets[((hash >> 32) + low % 64) & (indexes[kind].size - 1)];
}

static struct message **bucket_of(int kind, const struct message *message)
{
    return bucket(kind, message->source, message->context, message->tag);
}

static void drop_index(int kind)
{
    for (struct message *message = oldest; message; message = queue_next(message))
        message->indexed &= ~(1 << kind);
    free(indexes[kind].buckets);
    indexes[kind] = (struct index){0};
    indexes_in_use &= ~(1 << kind);
}

void queue_drop_indexes(void)
{
    for (int kind = 0; kind < INDEXES; kind++) {
        if (indexes[kind].buckets)
            drop_index(kind);
    }
}

static bool update_index(int kind)
{
    struct index *index = &indexes[kind];
    if (length > index->size) {
        size_t size = MIN_BUCKETS;
        while (size < 2 * length)
            size *= 2;
        struct message **buckets = calloc(size, sizeof *buckets);
        if (buckets) {
            free(index->buckets);
            *index = (struct index){buckets, size, oldest};
            indexes_in_use |= 1 << kind;
        }
    }
    for (struct message *message = index->unindexed; message; message = queue_next(message)) {
        append(bucket_of(kind, message), message, kind);
        message->indexed |= 1 << kind;
    }
    index->unindexed = NULL;
    return index->buckets;
}

void queue_add(struct message *message)
{
    append(&oldest, message, ARRIVAL);
    message->queued = true;
    length++;
    for (int kind = 0; indexes_in_use && kind < INDEXES; kind++) {
        if (indexes[kind].buckets && !indexes[kind].unindexed)
            indexes[kind].unindexed = message;
    }
    backlog_add(message);
}

void queue_remove(struct message *message)
{
    for (int kind = 0; indexes_in_use && kind < INDEXES; kind++) {
        if (message->indexed & 1 << kind)
            detach(bucket_of(kind, message), message, kind);
        else if (indexes[kind].unindexed == message)
            indexes[kind].unindexed = queue_next(message);
    }
    detach(&oldest, message, ARRIVAL);
    message->queued = false;
    message->indexed = 0;
    removals++;
    if (--length == 0 && indexes_in_use)
        queue_drop_indexes();
    backlog_remove(message);
}

static inline bool matches(const struct message *message, int source, int context, int tag)
{
    return (tag == ANY || message->tag == tag) && (source == ANY || message->source == source) &&
           (context == ANY || message->context == context);
}

static inline struct message *search(struct message *first, int list, int source, int context,
                                     int tag)
{
    struct message *message = first;
    while (message && !matches(message, source, context, tag))
        message = after(first, message, list);
    return message;
}

__attribute__((noinline)) static struct message *find_later(int source, int context, int tag)
{
    int kind = (source == ANY ? 0 : BY_SOURCE) | (tag == ANY ? 0 : BY_TAG);
    if (length <= SHORT_SCAN || context == ANY || !update_index(kind))
        return search(oldest, ARRIVAL, source, context, tag);
    return search(*bucket(kind, source, context, tag), kind, source, context, tag);
}

struct message *queue_find(int source, int context, int tag)
{
    return !oldest || matches(oldest, source, context, tag) ? oldest
                                                            : find_later(source, context, tag);
}

struct message *queue_next(const struct message *message)
{
    return message ? after(oldest, message, ARRIVAL) : oldest;
}

unsigned queue_removals(void)
{
    return removals;
}

void queue_clear(void)
{
    queue_drop_indexes();
    while (oldest)
        message_free(oldest);
}
