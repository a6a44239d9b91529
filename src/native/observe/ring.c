#include "observe/ring.h"

#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "core/task.h"

enum { RING_MAGIC = 0x70766d72 }; /* also tells byte orders apart */
enum { MAX_CAPACITY = 1 << 20, NAP_NANOSECONDS = 500000, MAX_NAPS = 20000 };

struct event_record {
    int32_t kind, tid, seconds, nanoseconds;
    int32_t fields[RECORD_FIELDS];
};

struct ring {
    /* Written by the daemon. */
    _Atomic uint32_t magic; /* 0 once it has stopped reading */
    _Atomic uint32_t taken;

    alignas(64) _Atomic uint32_t written;
    _Atomic uint32_t dropped;
    _Atomic uint32_t mapped;

    alignas(64) struct event_record records[];
};

static struct ring *ring;
static struct shared_name ring_name;
static uint32_t ring_capacity;
static bool reader_is_stalled;

static size_t ring_bytes(uint32_t capacity)
{
    return sizeof *ring + capacity * sizeof *ring->records;
}

bool ring_open(const struct shared_name *name, uint32_t capacity)
{
    if (ring && name->inode == ring_name.inode)
        return true;
    ring_close();
    int file = capacity && capacity <= MAX_CAPACITY ? shared_open(name) : -1;
    if (file < 0)
        return false;
    if (shared_commit(file, 0, ring_bytes(capacity)))
        ring = shared_map(file, 0, ring_bytes(capacity));
    close(file);
    ring_name = *name;
    ring_capacity = capacity;
    if (ring && ring->magic == RING_MAGIC)
        ring->mapped = true;
    else
        ring_close();
    return ring;
}

void ring_close(void)
{
    if (ring)
        munmap(ring, ring_bytes(ring_capacity));
    ring = NULL;
}

static bool has_room(uint32_t count)
{
    uint32_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    uint32_t taken = atomic_load_explicit(&ring->taken, memory_order_acquire);
    return written - taken + count <= ring_capacity;
}

static bool await_room(uint32_t count)
{
    for (int naps = 0; !has_room(count); naps++) {
        if (naps == MAX_NAPS || !ring->magic || kill(ring_name.pid, 0) < 0)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
    }
    return true;
}

bool ring_reserve(uint32_t count, bool patient)
{
    if (!ring)
        return false;
    reader_is_stalled = !has_room(count) && (!patient || reader_is_stalled || !await_room(count));
    if (reader_is_stalled)
        atomic_fetch_add_explicit(&ring->dropped, 1, memory_order_relaxed);
    return !reader_is_stalled;
}

/* Storing the count hands the record over, so it comes last. */
void ring_put(enum record_kind kind, const int32_t fields[RECORD_FIELDS])
{
    uint32_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    struct event_record *record = &ring->records[written & (ring_capacity - 1)];
    int64_t now = clock_now();
    *record = (struct event_record){kind, task.tid, now / 1000000000, now % 1000000000, {0}};
    memcpy(record->fields, fields, sizeof record->fields);
    atomic_store_explicit(&ring->written, written + 1, memory_order_release);
}
