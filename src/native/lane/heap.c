#include "lane/heap.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "linux.h"

enum {
    MIN_REGION_BYTES = 256 << 10,
    MAX_WARM_BYTES = 2 * HEAP_HUGE_BYTES,
};

/* One mapping of the segment. */
struct region {
    unsigned char *start;
    size_t size;
    struct region *next;
};

static size_t whole_pages(const struct heap *heap, size_t bytes)
{
    return (bytes + heap->page - 1) & -heap->page;
}

/* Classes are 1 to 8 pages, and then four to each doubling. */
static unsigned class_of(const struct heap *heap, size_t length, size_t *size)
{
    unsigned page_bits = __builtin_ctzl(heap->page);
    unsigned long last_page = (length - 1) >> page_bits;
    unsigned shift = last_page < 8 ? 0 : 8 * sizeof last_page - __builtin_clzl(last_page) - 3;
    unsigned steps = last_page >> shift;
    *size = (size_t)(steps + 1) << shift << page_bits;
    return 4 * shift + steps;
}

static bool add_region(struct heap *heap, size_t size)
{
    struct region *region = malloc(sizeof *region);
    unsigned char *start = region ? shared_map(heap->descriptor, heap->end, size) : NULL;
    if (!start) {
        free(region);
        return false;
    }
    *region = (struct region){start, size, heap->regions};
    heap->regions = region;
    heap->end += size;
    heap->room = size;
    return true;
}

static bool try_commit(struct heap *heap, uint64_t offset, size_t length)
{
    if (heap->committed + length > heap->limit || !shared_commit(heap->descriptor, offset, length))
        return false;
    heap->committed += length;
    return true;
}

static bool commit(struct heap *heap, uint64_t offset, size_t length)
{
    if (try_commit(heap, offset, length))
        return true;
    if (!heap->warm_bytes)
        return false;
    heap_trim(heap, true);
    return try_commit(heap, offset, length);
}

struct segment_start *heap_open(struct heap *heap, uint64_t limit)
{
    *heap = (struct heap){
        .descriptor = shared_create("pvm-lanes"),
        .page = sysconf(_SC_PAGESIZE),
        .limit = limit,
    };
    size_t start_size = whole_pages(heap, sizeof(struct segment_start));
    if (heap->descriptor < 0 || !heap_commit_control(heap, 0) ||
        !add_region(heap, start_size + MIN_REGION_BYTES))
        return NULL;
    heap->room -= start_size;
    return (struct segment_start *)heap->regions->start;
}

bool heap_commit_control(struct heap *heap, unsigned slot)
{
    size_t end =
        offsetof(struct segment_start, controls) + (slot + 1) * sizeof(struct lane_control);
    if (end <= heap->start_committed)
        return true;
    size_t more = whole_pages(heap, end) - heap->start_committed;
    if (!commit(heap, heap->start_committed, more))
        return false;
    heap->start_committed += more;
    return true;
}

void heap_close(struct heap *heap)
{
    if (heap->descriptor >= 0)
        close(heap->descriptor);
    heap->descriptor = -1;
}

void heap_unmap(struct heap *heap)
{
    for (struct region *region; (region = heap->regions); free(region)) {
        munmap(region->start, region->size);
        heap->regions = region->next;
    }
}

void heap_destroy(struct heap *heap)
{
    heap_close(heap);
    heap_unmap(heap);
    for (struct lane_block *block; (block = heap->made); free(block))
        heap->made = block->next_made;
}

static struct lane_block *make_block(struct heap *heap, unsigned size_class, size_t size)
{
    if (size > heap->room) {
        /* Regions grow with the heap, since a process may have only so many mappings. */
        size_t usual = heap->end / 4 < HEAP_HUGE_BYTES ? heap->end / 4 : HEAP_HUGE_BYTES;
        usual = whole_pages(heap, usual < MIN_REGION_BYTES ? MIN_REGION_BYTES : usual);
        if (!add_region(heap, size > usual ? size : usual))
            return NULL;
    }
    struct lane_block *block = malloc(sizeof *block);
    if (!block)
        return NULL;
    *block = (struct lane_block){
        .data = heap->regions->start + heap->regions->size - heap->room,
        .offset = heap->end - heap->room,
        .size = size,
        .size_class = size_class,
        .next_made = heap->made,
    };
    heap->room -= size;
    return heap->made = block;
}

struct lane_block *heap_take(struct heap *heap, size_t length)
{
    size_t size;
    unsigned size_class = class_of(heap, length, &size);
    struct lane_block *block;
    if ((block = heap->warm[size_class])) {
        heap->warm[size_class] = block->next;
        heap->warm_bytes -= block->committed;
    } else if ((block = heap->cold[size_class])) {
        heap->cold[size_class] = block->next;
    } else if (!(block = make_block(heap, size_class, size))) {
        return NULL;
    }
    block->next = NULL;
    return block;
}

bool heap_extend(struct heap *heap, struct lane_block *block, size_t length)
{
    if (length <= block->committed)
        return true;
    if (length > block->size || heap->descriptor < 0)
        return false;

    /* An eighth more, so that a body packed item by item makes few system calls. */
    size_t ahead = block->committed + block->committed / 8;
    size_t wanted = whole_pages(heap, length > ahead ? length : ahead);
    size_t more = (wanted < block->size ? wanted : block->size) - block->committed;
    if (!commit(heap, block->offset + block->committed, more))
        return false;
    shared_prefault(block->data + block->committed, more);
    block->committed += more;
    return true;
}

static void make_cold(struct heap *heap, struct lane_block *block)
{
    if (block->committed)
        shared_discard(block->data, block->committed);
    heap->committed -= block->committed;
    block->committed = 0;
    block->next = heap->cold[block->size_class];
    heap->cold[block->size_class] = block;
}

void heap_give(struct heap *heap, struct lane_block *block)
{
    if (!block->committed || block->committed >= HEAP_HUGE_BYTES || heap->descriptor < 0 ||
        heap->warm_bytes + block->committed > MAX_WARM_BYTES) {
        make_cold(heap, block);
        return;
    }
    block->freed_in = heap->epoch;
    block->next = heap->warm[block->size_class];
    heap->warm[block->size_class] = block;
    heap->warm_bytes += block->committed;
}

void heap_trim(struct heap *heap, bool all)
{
    for (unsigned size_class = 0; size_class < HEAP_CLASSES; size_class++) {
        struct lane_block **link = &heap->warm[size_class], *block;
        while (!all && *link && (*link)->freed_in == heap->epoch)
            link = &(*link)->next;
        while ((block = *link)) {
            *link = block->next;
            heap->warm_bytes -= block->committed;
            make_cold(heap, block);
        }
    }
    heap->epoch++;
}
