/* The life of a hub and of its lanes. */
#include "lane/hub.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <unistd.h>

enum {
    TIGHT_MAPPING_BYTES = 1 << 20,
    AMPLE_MAPPING_BYTES = 16 << 20,
    SLACK_BYTES = 128 << 10, /* less than this is not worth waking up for */
};

_Static_assert(sizeof(struct segment_start) <= TIGHT_MAPPING_BYTES, "controls are always mapped");

static void close_descriptor(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void unmap_peer(struct lane *lane)
{
    if (lane->peer)
        munmap(lane->peer, lane->mapped);
    lane->peer = NULL;
}

static void destroy(struct lane_hub *hub)
{
    for (unsigned slot = 0; slot < hub->slots; slot++) {
        if (hub->lanes[slot])
            unmap_peer(hub->lanes[slot]);
        free(hub->lanes[slot]);
    }
    close_descriptor(&hub->doorbell);
    heap_destroy(&hub->heap);
    free(hub->lanes);
    free(hub->ready);
    free(hub->lendings);
    free(hub);
}

/* A master of a thousand workers must not use up the program's descriptors, least of all those
 * that select can take. */
static unsigned doorbells_to_keep(void)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    rlim_t low = limit.rlim_cur / 16 < LOW_DOORBELLS ? limit.rlim_cur / 16 : LOW_DOORBELLS;
    rlim_t high = limit.rlim_cur > FD_SETSIZE ? (limit.rlim_cur - FD_SETSIZE) / 2 : 0;
    return low + (high < MAX_LANES ? high : MAX_LANES);
}

/* Lengthening a mapping is slow, and address space is free unless it is limited. */
static size_t mapping_step(void)
{
    struct rlimit limit;
    bool ample =
        sizeof(void *) >= 8 && getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
    return ample ? AMPLE_MAPPING_BYTES : TIGHT_MAPPING_BYTES;
}

LANE_API struct lane_hub *lane_hub_open(uint64_t max_shared, uint64_t max_queued)
{
    struct lane_hub *hub = calloc(1, sizeof *hub);
    if (!hub)
        return NULL;
    hub->own = heap_open(&hub->heap, max_shared);
    hub->doorbell = hub->own ? doorbell_create() : -1;
    struct shared_name segment, doorbell;
    if (hub->doorbell < 0 || !shared_name_of(hub->heap.descriptor, &segment) ||
        !shared_name_of(hub->doorbell, &doorbell)) {
        destroy(hub);
        return NULL;
    }
    hub->offer = (struct offer){
        .version = LAYOUT_VERSION,
        .pid = segment.pid,
        .segment = segment.descriptor,
        .segment_inode = segment.inode,
        .doorbell = doorbell.descriptor,
        .doorbell_inode = doorbell.inode,
    };
    hub->max_queued = max_queued;
    hub->mapping_step = mapping_step();
    hub->max_doorbells = doorbells_to_keep();
    return hub;
}

LANE_API void lane_hub_close(struct lane_hub *hub)
{
    atomic_store(&hub->own->header.closed, 1);
    atomic_store(&hub->own->header.nap, 0);
    hub->closed = true;
    loans_collect(hub);
    for (unsigned slot = 0; slot < hub->slots; slot++) {
        struct lane *lane = hub->lanes[slot];
        if (!lane)
            continue;
        if (!lane->retired)
            writer_reclaim(lane);
        close_descriptor(&lane->doorbell);
        if (!lane->in.loans)
            unmap_peer(lane);
    }
    /* Peers keep the segment alive until they have read it, so leave only what they need. */
    heap_trim(&hub->heap, true);
    heap_close(&hub->heap);
    close_descriptor(&hub->doorbell);
    if (!hub->holds)
        destroy(hub);
}

void lane_hub_abandon(struct lane_hub *hub)
{
    hub->closed = hub->abandoned = true;
    for (unsigned slot = 0; slot < hub->slots; slot++) {
        if (hub->lanes[slot]) {
            close_descriptor(&hub->lanes[slot]->doorbell);
            unmap_peer(hub->lanes[slot]);
        }
    }
    heap_close(&hub->heap);
    heap_unmap(&hub->heap);
    close_descriptor(&hub->doorbell);
    if (!hub->holds)
        destroy(hub);
}

void hub_drop_hold(struct lane_hub *hub)
{
    if (--hub->holds == 0 && hub->closed)
        destroy(hub);
}

/* A task that has left PVM may go on reading the buffers that it had received. */
static bool peer_may_read(const struct lane *lane)
{
    if (!lane->doorbell_name.pid || (lane->peer_closed && !lane->out.loans))
        return false;
    return kill(lane->doorbell_name.pid, 0) == 0 || errno != ESRCH;
}

void lane_finish_departure(struct lane *lane)
{
    struct lane_hub *hub = lane->hub;
    if (!lane->in.loans)
        unmap_peer(lane);
    if (hub->closed)
        return;
    if (!lane->retired && !peer_may_read(lane)) {
        loans_revoke(lane);
        writer_close(lane);
        lane->retired = true;
    }
    if (lane->retired && !lane->in.loans) {
        hub->lanes[lane->slot] = NULL;
        hub->departures--;
        free(lane);
    }
}

static void finish_departures(struct lane_hub *hub)
{
    for (unsigned slot = 0; hub->departures && slot < hub->slots; slot++) {
        if (hub->lanes[slot] && hub->lanes[slot]->departed)
            lane_finish_departure(hub->lanes[slot]);
    }
}

LANE_API void lane_close(struct lane *lane)
{
    reader_close(lane);
    if (lane->doorbell >= 0)
        lane->hub->doorbells--;
    close_descriptor(&lane->doorbell);
    lane->peer_closed = lane->peer && atomic_load(&lane->peer->header.closed);
    lane->departed = true;
    lane->hub->departures++;
    loans_collect(lane->hub);
    lane_finish_departure(lane);
}

bool lane_hub_has_slack(const struct lane_hub *hub)
{
    return hub->heap.committed > hub->heap.start_committed + hub->steady_bytes + SLACK_BYTES;
}

LANE_API bool lane_hub_tidy(struct lane_hub *hub)
{
    loans_collect(hub);
    finish_departures(hub);
    for (unsigned slot = 0; slot < hub->slots; slot++) {
        if (hub->lanes[slot] && !hub->lanes[slot]->retired)
            writer_reclaim(hub->lanes[slot]);
    }
    heap_trim(&hub->heap, false);
    return lane_hub_has_slack(hub);
}

struct lane_block *hub_allocate(struct lane_hub *hub, size_t room, size_t length)
{
    struct lane_block *block = heap_take(&hub->heap, room);
    if (!block)
        return NULL;
    if (!heap_extend(&hub->heap, block, length)) {
        heap_give(&hub->heap, block);
        return NULL;
    }
    block->hub = hub;
    return block;
}

static bool grow_table(struct lane ***table, unsigned old_count, unsigned count)
{
    struct lane **grown = realloc(*table, count * sizeof *grown);
    if (!grown)
        return false;
    memset(grown + old_count, 0, (count - old_count) * sizeof *grown);
    *table = grown;
    return true;
}

static int free_slot(struct lane_hub *hub)
{
    unsigned slot = 0;
    while (slot < hub->slots && hub->lanes[slot])
        slot++;
    if (slot == hub->slots) {
        unsigned slots = slot ? 2 * slot : 8;
        if (slots > MAX_LANES || !grow_table(&hub->lanes, slot, slots) ||
            !grow_table(&hub->ready, slot, slots))
            return -1;
        hub->slots = slots;
    }
    return heap_commit_control(&hub->heap, slot) ? (int)slot : -1;
}

LANE_API struct lane *lane_open(struct lane_hub *hub, int32_t tid, uint8_t offer[LANE_OFFER_BYTES])
{
    int slot = free_slot(hub);
    struct lane *lane = slot < 0 ? NULL : malloc(sizeof *lane);
    if (!lane)
        return NULL;
    *lane = (struct lane){
        .hub = hub,
        .tid = tid,
        .slot = slot,
        .doorbell = -1,
        .in = {.stamp = 1, .ready_index = NOT_READY},
    };
    if (!writer_open(lane)) {
        free(lane);
        return NULL;
    }
    hub->offer.slot = slot;
    memcpy(offer, &hub->offer, LANE_OFFER_BYTES);
    return hub->lanes[slot] = lane;
}

bool lane_map_through(struct lane *lane, uint64_t end)
{
    if (end <= lane->mapped)
        return true;
    if (end > SIZE_MAX / 2)
        return false;
    size_t length = (end + end / 4 + lane->hub->mapping_step) & -(uint64_t)lane->hub->mapping_step;
    void *moved = shared_remap(lane->peer, lane->mapped, length);
    if (!moved)
        return false;
    lane->peer = moved;
    lane->mapped = length;
    loans_rebase(lane);
    return true;
}

LANE_API bool lane_accept(struct lane *lane, const uint8_t bytes[LANE_OFFER_BYTES])
{
    struct offer offer;
    memcpy(&offer, bytes, sizeof offer);
    if (lane->peer || offer.version != LAYOUT_VERSION || offer.slot >= MAX_LANES || offer.pid <= 0)
        return false;

    /* The mapping alone keeps the peer's messages alive, whatever happens to the peer. */
    int segment = shared_open(&(struct shared_name){offer.pid, offer.segment, offer.segment_inode});
    if (segment < 0)
        return false;
    lane->peer_slot = offer.slot;
    off_t control_end =
        offsetof(struct segment_start, controls) + (offer.slot + 1) * sizeof(struct lane_control);
    if (lseek(segment, 0, SEEK_END) >= control_end)
        lane->peer = shared_map(segment, 0, lane->mapped = lane->hub->mapping_step);
    close(segment);
    if (!lane->peer)
        return false;

    shared_omit_from_dumps(lane->peer, lane->mapped);
    lane->in.next = peer_control(lane)->first_chunk;
    if (!lane->in.next || !lane_map_through(lane, lane->in.next + FIRST_CHUNK_BYTES)) {
        unmap_peer(lane);
        return false;
    }
    lane->doorbell_name = (struct shared_name){offer.pid, offer.doorbell, offer.doorbell_inode};
    atomic_store(&peer_control(lane)->accepted, 1);
    return true;
}

LANE_API bool lane_is_ready(struct lane *lane)
{
    if (!lane->ready)
        lane->ready = lane->peer && atomic_load(&lane->out.control->accepted);
    return lane->ready && !atomic_load_explicit(&lane->peer->header.closed, memory_order_relaxed);
}
