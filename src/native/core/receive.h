/* Receiving and waiting. None of these enrols. Handlers run inside all of them. */
#ifndef PVM_CORE_RECEIVE_H
#define PVM_CORE_RECEIVE_H

#include <stdint.h>

#include "core/message.h"

/* Timeouts are in nanoseconds; 0 only looks. */
#define FOREVER INT64_MAX

/* Takes the earliest match out of the queue, for the caller to free; any of the three may be ANY.
 * Returns 1, 0 when time runs out, or an error. */
int receive_message(int tid, int context, int tag, int64_t timeout, struct message **found);

/* Takes in messages until done(argument) holds. Returns 1, 0 when time runs out, or an error.
 * It spins briefly, then sleeps. So whatever makes `done` true must be a message or its handler,
 * or else a store to shared memory followed by wake_task(this tid). */
int wait_until(bool (*done)(void *argument), void *argument, int64_t timeout);

/* True during the last call of `done` before wait_until sleeps. */
extern bool wait_will_sleep;

/* Makes a task that is asleep in wait_until look again; call it after the store. Between tasks
 * that share a lane it costs one load unless the task sleeps. Otherwise it sends TC_NOOP through
 * the daemon, and starts a lane for next time. */
int wake_task(int tid);

#endif
