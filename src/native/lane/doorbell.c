/* Sleeping and waking. A doorbell is a pipe, so that a task can wait for it and for its sockets
 * together. model/lane.pml checks this protocol. */
#include <fcntl.h>
#include <sched.h>
#include <sys/select.h>
#include <unistd.h>

#include "lane/hub.h"
#include "lane/relax.h"

enum { POLLS_PER_YIELD = 64 };

LANE_API int lane_hub_descriptor(struct lane_hub *hub)
{
    return hub->doorbell;
}

LANE_API bool lane_hub_spin(struct lane_hub *hub, uint32_t nanoseconds)
{
    for (int64_t deadline = clock_now() + nanoseconds; clock_now() < deadline; sched_yield()) {
        for (int i = 0; i < POLLS_PER_YIELD; i++) {
            if (lane_hub_has_news(hub))
                return true;
            relax();
        }
    }
    return lane_hub_has_news(hub);
}

bool lane_hub_arm_for(struct lane_hub *hub, bool rung, bool any_lane, const struct lane *lane,
                      int32_t tag)
{
    struct segment_header *header = &hub->own->header;
    if (rung)
        doorbell_silence(hub->doorbell);
    hub->naps += 2;
    int32_t slot = any_lane ? WANTED_ANY : lane ? (int32_t)lane->slot : WANTED_NONE;
    atomic_store_explicit(&header->wanted_slot, slot, memory_order_relaxed);
    atomic_store_explicit(&header->wanted_tag, tag, memory_order_relaxed);
    atomic_store(&header->nap, hub->naps | 1);
    return !lane_hub_has_news(hub);
}

LANE_API bool lane_hub_arm(struct lane_hub *hub, bool rung)
{
    return lane_hub_arm_for(hub, rung, true, NULL, WANTED_ANY);
}

LANE_API void lane_hub_disarm(struct lane_hub *hub)
{
    if (atomic_load_explicit(&hub->own->header.nap, memory_order_relaxed))
        atomic_store_explicit(&hub->own->header.nap, 0, memory_order_relaxed);
}

static bool ring(struct lane *lane)
{
    if (lane->doorbell >= 0)
        return doorbell_ring(lane->doorbell);
    int doorbell = shared_open(&lane->doorbell_name);
    if (doorbell < 0)
        return false;
    bool rung = doorbell_ring(doorbell);
    struct lane_hub *hub = lane->hub;
    if (hub->doorbells < hub->max_doorbells) {
        int lowest = hub->doorbells < LOW_DOORBELLS ? STDERR_FILENO + 1 : FD_SETSIZE;
        lane->doorbell = fcntl(doorbell, F_DUPFD_CLOEXEC, lowest);
        hub->doorbells += lane->doorbell >= 0;
    }
    close(doorbell);
    return rung;
}

/* Ring first, then clear: a waker that is killed or stopped in between keeps nobody else from
 * ringing. Clearing only the nap that it saw keeps a late waker from cancelling the next one. */
bool lane_wake(struct lane *lane)
{
    if (!lane->peer)
        return false;
    _Atomic uint32_t *nap = &lane->peer->header.nap;
    uint32_t seen = atomic_load(nap);
    if (!seen)
        return true;
    if (!ring(lane))
        return false;
    atomic_compare_exchange_strong(nap, &seen, 0);
    return true;
}
