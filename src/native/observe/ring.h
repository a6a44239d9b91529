/* Shared memory that carries this task's records to the daemon, which owns it. So what was recorded
 * is not lost with a killed task. src/daemon/observe/ring.ts is the other side. */
#ifndef PVM_OBSERVE_RING_H
#define PVM_OBSERVE_RING_H

#include <stdbool.h>
#include <stdint.h>

#include "linux.h"

enum record_kind {
    RECORD_SENT = 1,
    RECORD_RECEIVED,
    RECORD_WAIT_BEGAN,
    RECORD_WAIT_ENDED,
    RECORD_NAME,
    RECORD_PACKED,
    RECORD_UNPACKED,
};

enum { RECORD_FIELDS = 6 };

/* Maps the ring, unless it is the one that is mapped. `capacity` is a power of two, in records. */
bool ring_open(const struct shared_name *name, uint32_t capacity);
void ring_close(void);

/* Whether `count` records fit; if not, they are counted as one dropped event. A `patient` call first
 * gives the daemon some seconds to make room. */
bool ring_reserve(uint32_t count, bool patient);

/* After ring_reserve. */
void ring_put(enum record_kind kind, const int32_t fields[RECORD_FIELDS]);

#endif
