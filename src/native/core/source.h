/* The descriptors that a task waits on. Their callbacks only take data in and answer other tasks'
 * libraries: they never wait, and never run the program's handlers. */
#ifndef PVM_CORE_SOURCE_H
#define PVM_CORE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

struct source {
    bool active;
    int descriptor;
    void (*on_ready)(struct source *source);
    void *owner;
};

bool source_add(struct source *source, int descriptor, void (*on_ready)(struct source *),
                void *owner);

/* Both do nothing to a source that is not active. */
void source_remove(struct source *source);
void source_close(struct source *source);

/* Waits up to `timeout` nanoseconds for any source, and serves those that are ready. */
int sources_poll(int64_t timeout);

/* For paths that need no system call: polls only if that was last done some milliseconds ago. */
void sources_poll_if_due(void);

/* Readable when any source is. */
int sources_descriptor(void);

bool sources_open(void);

/* Call it before closing the sources: a forked child shares the poller with its parent. */
void sources_close(void);

#endif
