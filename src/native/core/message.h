/* A message: a header and one contiguous body, wherever that is stored.
 *
 * The library's own messages have no buffer id, so they never disturb the program's buffers.
 * The first failure of a put or get stays in `error`, and so does the failure to create the
 * message: every function here takes NULL. So pack or unpack a whole record, then check once. */
#ifndef PVM_CORE_MESSAGE_H
#define PVM_CORE_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* On the definition of a step of every send or receive. The library is linked as one unit, so such
 * a function is inlined across files. */
#define HOT_INLINE inline __attribute__((always_inline))

enum { MESSAGE_SMALL_BYTES = 64, MESSAGE_LISTS = 5 };

enum storage {
    STORAGE_SMALL, /* inside this struct */
    STORAGE_HEAP,
    STORAGE_BLOCK,   /* our shared memory, which a send lends instead of copying */
    STORAGE_LOAN,    /* the sender's shared memory; read-only */
    STORAGE_CALLERS, /* the program's array, for the length of one call; read-only */
};

struct message {
    unsigned char *data;
    size_t length, capacity;
    size_t cursor; /* where the next get reads */
    int encoding, tag, context, wait_id, source, destination, checksum;
    int error;
    int id; /* the program's name for it; 0 until it needs one */
    int serial, layout; /* an observer's names for it, as received and as packed; else 0 */

    /* The rest belongs to core/. */
    unsigned char storage;
    bool in_place, queued, in_handler;
    uint32_t weight;       /* what it counts for against PVM_MAX_QUEUED */
    unsigned char indexed; /* bit n: on list n of the queue */
    union {
        struct lane_block *block;
        struct lane_loan *loan;
    };
    struct in_place_runs *runs; /* the program's arrays, to be read at each send */
    struct cuts *cuts;          /* where XDR padding starts afresh; nearly always NULL */
    struct message_link {
        struct message *previous, *next;
    } links[MESSAGE_LISTS];
    unsigned char small[MESSAGE_SMALL_BYTES];
};

/* `encoding` is ENCODING_XDR or ENCODING_NATIVE. NULL when out of memory. */
struct message *message_new(int encoding);
void message_free(struct message *message);

/* 0, or the first failure. */
int message_error(const struct message *message);

/* `type` is PVM_BYTE to PVM_ULONG. Each returns 0 or an error. */
int message_put(struct message *message, int type, const void *items, int count, int stride);
int message_put_int(struct message *message, int value);
int message_put_ints(struct message *message, const int *values, int count);
int message_put_bytes(struct message *message, const void *bytes, int count);
int message_put_string(struct message *message, const char *text);
int message_put_message(struct message *message, struct message *inner);

int message_get(struct message *message, int type, void *items, int count, int stride);
int message_get_ints(struct message *message, int *values, int count);
int message_get_bytes(struct message *message, void *bytes, int count);

/* 0 on failure. */
int message_get_int(struct message *message);

/* A count of records that take at least `record_bytes` each. One that the rest of the message
 * cannot hold is PvmBadMsg and reads as 0, so it is safe to allocate by. */
int message_get_count(struct message *message, size_t record_bytes);

/* Points into the body, and lasts until the next wait or message_free. "" on failure. */
const char *message_get_string(struct message *message);

/* A new message, or NULL on failure. */
struct message *message_get_message(struct message *message);

/* Bytes not yet read. */
size_t message_remaining(const struct message *message);

/* Bytes in one item of a type in memory; 0 if `type` is not PVM_BYTE to PVM_ULONG. */
size_t type_size(int type);

#endif
