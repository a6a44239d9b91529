/* The one place where a task waits. */
#ifndef PVM_CORE_WAIT_H
#define PVM_CORE_WAIT_H

#include "core/receive.h"

/* As wait_until, when only a message with this source and tag can end the wait. Others on a lane
 * then let the task sleep on, which matters when there are more tasks than cores. */
int wait_for_message(bool (*done)(void *argument), void *argument, int64_t timeout, int tid,
                     int tag);

/* As wait_until, for what only the daemon can bring: it sleeps at once, leaving the core free. */
int wait_asleep(bool (*done)(void *argument), void *argument, int64_t timeout);

#endif
