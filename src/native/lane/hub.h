/* The private state of a hub and its lanes, for the files of lane/. */
#ifndef PVM_LANE_HUB_H
#define PVM_LANE_HUB_H

#include "lane/heap.h"
#include "linux.h"

enum { MAX_WATCHED = 16, LOW_DOORBELLS = 64, NOT_READY = -1 };

/* Our end of what we send. Chunks form a chain, oldest first, that the reader follows. */
struct writer {
    struct lane_control *control;
    struct lane_block *oldest, *newest;
    unsigned char *next, *end; /* a line is kept after `end` for the jump */
    uint32_t stamp, marks;
    uint64_t written, consumed; /* the latter as last seen */
    unsigned loans;
    bool diverted;
};

/* Our end of what the peer sends. */
struct reader {
    uint64_t next; /* offset in the peer's segment */
    uint64_t consumed;
    uint32_t stamp, marks;
    uint32_t ticket; /* of the next record, while it is in the ready heap */
    int ready_index;
    bool watched;
    struct lane_loan *loans;
};

struct lane {
    struct lane_hub *hub;
    int32_t tid;
    unsigned slot, peer_slot;
    bool ready;
    bool departed;    /* closed by the caller */
    bool peer_closed; /* as it was at that time */
    bool retired;     /* departed, and our memory for it is freed */

    struct segment_start *peer; /* NULL until its offer is accepted */
    size_t mapped;
    struct shared_name doorbell_name;
    int doorbell;

    struct writer out;
    struct reader in;
};

/* One block, lent to one peer. */
struct lending {
    struct lane *lane; /* NULL while the entry is free */
    struct lane_block *block;
    struct receipt *receipt;
    uint64_t receipt_offset;
    uint32_t next_free;
};

struct lane_hub {
    struct segment_start *own;
    struct heap heap;
    struct offer offer;
    int doorbell;
    uint32_t naps;
    uint64_t max_queued;
    size_t mapping_step;
    uint64_t steady_bytes;             /* committed for as long as the lanes are open */
    unsigned doorbells, max_doorbells; /* of peers, kept open */
    unsigned holds;                    /* blocks and loans that the caller has yet to release */
    bool closed, abandoned;

    struct lane **lanes; /* by slot */
    unsigned slots, departures;

    struct lane *watched[MAX_WATCHED];
    unsigned watched_count, unwatched_takes;
    struct lane *just_taken; /* unwatched, and not looked at since */
    struct lane **ready;     /* a heap, earliest ticket first */
    unsigned ready_count;
    uint32_t expected_ticket;

    struct lending *lendings; /* a loan's number is its index plus one */
    uint32_t lending_count, free_lending;
};

static inline struct lane_control *peer_control(const struct lane *lane)
{
    return &lane->peer->controls[lane->peer_slot];
}

static inline void *peer_at(const struct lane *lane, uint64_t offset)
{
    return (unsigned char *)lane->peer + offset;
}

/* hub.c */
bool lane_map_through(struct lane *lane, uint64_t end);
void lane_finish_departure(struct lane *lane);
void hub_drop_hold(struct lane_hub *hub);
struct lane_block *hub_allocate(struct lane_hub *hub, size_t room, size_t length);

/* writer.c */
bool writer_open(struct lane *lane);
void writer_reclaim(struct lane *lane);
void writer_close(struct lane *lane);

/* reader.c */
void reader_close(struct lane *lane);

/* loan.c */
uint32_t loan_grant(struct lane *lane, struct lane_block *block);
void loans_collect(struct lane_hub *hub);
void loans_revoke(struct lane *lane);
struct lane_loan *loan_borrow(struct lane *lane, const struct record *record);
void loans_rebase(struct lane *lane);

#endif
