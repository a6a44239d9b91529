/* What two processes share. Each task owns one segment and maps the segment of every peer:
 *
 *     header | one control for each lane | heap of chunks, blocks and receipts
 *
 * A task writes its messages into its own segment. Links are offsets, since mappings differ.
 * No word here is a lock: a process may be killed or stopped between any two stores. */
#ifndef PVM_LANE_LAYOUT_H
#define PVM_LANE_LAYOUT_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stdint.h>

#include "lane/lane.h"

enum {
    LAYOUT_VERSION = 0x6c616e32, /* also tells byte orders apart */
    CACHE_LINE = 64,
    LINE_PAIR = 128, /* processors fetch lines in pairs */
    MAX_LANES = 4096,
    WANTED_ANY = -1,
    WANTED_NONE = MAX_LANES,
    FIRST_CHUNK_BYTES = 4096,
};

struct segment_header {
    _Atomic uint32_t closed;
    _Atomic uint32_t full; /* too much was taken from the lanes and not yet by the program */

    /* Not 0 while the owner wants its doorbell rung; a new number for every sleep. */
    alignas(LINE_PAIR) _Atomic uint32_t nap;

    /* Stored before the nap: the only lane (its slot) and tag worth waking for, or WANTED_ANY. */
    _Atomic int32_t wanted_slot, wanted_tag;

    /* Senders draw from this, so that the owner can merge its lanes in order of sending. */
    alignas(LINE_PAIR) _Atomic uint32_t next_ticket;

    /* Stack of loans that readers have finished with: a loan's number, or 0. */
    alignas(LINE_PAIR) _Atomic uint32_t returned;

    /* Lanes with news that the owner is not watching, and a summary with a bit for each word. */
    alignas(LINE_PAIR) _Atomic uint64_t flagged_words;
    alignas(LINE_PAIR) _Atomic uint64_t flagged[MAX_LANES / 64];
};

/* The state of the lane that leaves this segment. After the offer, only the reader writes it. */
struct lane_control {
    alignas(CACHE_LINE) uint64_t first_chunk;
    _Atomic uint32_t accepted;
    _Atomic uint32_t watched; /* the reader polls this lane, so it need not be flagged */

    alignas(CACHE_LINE) _Atomic uint64_t consumed; /* the sum of record_weight so far */
};

struct segment_start {
    struct segment_header header;
    struct lane_control controls[MAX_LANES];
};

/* Records follow one another in a chunk, each on a new cache line. The stamp counts them, and is
 * stored last: a sender killed midway leaves no half message. */
struct record {
    _Atomic uint32_t stamp;
    uint32_t ticket;
    uint32_t marks;  /* unreadable until this many marks have come through the daemon */
    uint32_t length; /* of the body, or RECORD_JUMP */
    int32_t tag, context, encoding, wait_id;
    union {
        unsigned char body[32]; /* and on, up to LANE_INLINE_BYTES */
        struct {
            uint64_t block, receipt;
            uint32_t number;
        } loan;
        struct {
            uint64_t chunk, size;
        } jump;
    };
};

#define RECORD_JUMP UINT32_MAX

/* A loan's entry in the `returned` stack. */
struct receipt {
    _Atomic uint32_t next;
    _Atomic uint32_t is_last; /* nobody else needs the block: the reader may discard its pages */
};

struct offer {
    uint32_t version;
    int32_t pid, segment, doorbell;
    uint64_t segment_inode, doorbell_inode;
    uint32_t slot; /* of the offerer's control, and of the bit that flags the offerer */
    uint32_t unused;
};

_Static_assert(sizeof(struct offer) == LANE_OFFER_BYTES, "the offer has a fixed size");
_Static_assert(sizeof(struct record) == CACHE_LINE, "a short message is one cache line");

static inline bool record_is_loan(uint32_t length)
{
    return length > LANE_INLINE_BYTES;
}

static inline uint32_t record_size(uint32_t length)
{
    if (record_is_loan(length))
        return CACHE_LINE;
    return (offsetof(struct record, body) + length + CACHE_LINE - 1) & -CACHE_LINE;
}

/* The memory that an unread message stands for. */
static inline uint64_t record_weight(uint32_t length)
{
    return record_is_loan(length) ? CACHE_LINE + (uint64_t)length : record_size(length);
}

#endif
