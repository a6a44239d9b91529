/* The allocator of a task's own segment. Its bookkeeping is private to the process.
 *
 * Address space is handed out in size classes and never moves. Pages are committed only as they
 * are needed, and before they are touched, so that a shortage is a result and not a SIGBUS. */
#ifndef PVM_LANE_HEAP_H
#define PVM_LANE_HEAP_H

#include "lane/layout.h"

enum {
    HEAP_CLASSES = 4 * 32,
    HEAP_HUGE_BYTES = 64 << 20, /* a block this large gives its pages back as soon as it is free */
};

struct lane_block {
    struct lane_hub *hub;
    unsigned char *data;
    uint64_t offset;
    size_t size, committed;
    unsigned size_class;
    unsigned users;          /* the caller, and each loan */
    unsigned freed_in;       /* the heap's epoch then */
    uint64_t consumed_at;    /* a chunk is free once its reader has consumed this much */
    struct lane_block *next; /* on a free list, or in a lane's chain of chunks */
    struct lane_block *next_made;
};

struct heap {
    int descriptor;
    size_t page;
    uint64_t limit, committed;
    size_t start_committed; /* of the header and controls */
    uint64_t warm_bytes;    /* committed, but free */
    uint64_t end;           /* of the last region */
    size_t room;            /* left in it */
    struct region *regions;
    struct lane_block *made;
    struct lane_block *warm[HEAP_CLASSES], *cold[HEAP_CLASSES];
    unsigned epoch;
};

/* Maps the start of a new segment, with its header committed. */
struct segment_start *heap_open(struct heap *heap, uint64_t limit);

/* Allocating ends here; blocks stay mapped until heap_unmap. */
void heap_close(struct heap *heap);
void heap_unmap(struct heap *heap);
void heap_destroy(struct heap *heap);

bool heap_commit_control(struct heap *heap, unsigned slot);

/* A block with room for `length`, which heap_extend must commit. */
struct lane_block *heap_take(struct heap *heap, size_t length);
bool heap_extend(struct heap *heap, struct lane_block *block, size_t length);
void heap_give(struct heap *heap, struct lane_block *block);

/* Discards the pages of free blocks: all, or those already free at the previous call. */
void heap_trim(struct heap *heap, bool all);

#endif
