#include "core/source.h"

#include <unistd.h>

#include "core/lanes.h"
#include "linux.h"

static int poller = -1;
static int64_t polled_at;

/* Serving one source may close another of the same batch. */
static void *batch[POLLER_BATCH];
static int batch_size;

bool sources_open(void)
{
    return (poller = poller_create()) >= 0;
}

void sources_close(void)
{
    if (poller >= 0)
        close(poller);
    poller = -1;
}

int sources_descriptor(void)
{
    return poller;
}

bool source_add(struct source *source, int descriptor, void (*on_ready)(struct source *),
                void *owner)
{
    *source = (struct source){poller_add(poller, descriptor, source), descriptor, on_ready, owner};
    return source->active;
}

void source_remove(struct source *source)
{
    if (!source->active)
        return;
    source->active = false;
    if (poller >= 0)
        poller_remove(poller, source->descriptor);
    for (int i = 0; i < batch_size; i++) {
        if (batch[i] == source)
            batch[i] = NULL;
    }
}

void source_close(struct source *source)
{
    if (!source->active)
        return;
    source_remove(source);
    close(source->descriptor);
}

int sources_poll(int64_t timeout)
{
    int count = batch_size = poller_wait(poller, batch, timeout);
    for (int i = 0; i < batch_size; i++) {
        struct source *source = batch[i];
        if (source)
            source->on_ready(source);
    }
    batch_size = 0;
    polled_at = clock_coarse();
    lanes_tidy_if_due(polled_at);
    return count;
}

void sources_poll_if_due(void)
{
    if (__builtin_expect(clock_coarse() != polled_at, 0))
        sources_poll(0);
}
