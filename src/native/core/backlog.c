#include "core/backlog.h"

#include <pvm3.h>

#include "core/error.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/task.h"

static uint64_t bytes;
static bool full;

/* Lanes carry the news themselves; this is for senders on sockets. */
static void warn_sender(int tid)
{
    struct peer *peer = tid_is_task(tid) && tid != task.tid ? peer_get(tid) : NULL;
    if (peer && !peer->told_to_refuse) {
        peer->told_to_refuse = true;
        link_send(link_new(LINK_QUEUE_FULL), tid);
    }
}

static void release_sender(struct peer *peer)
{
    if (peer->told_to_refuse)
        link_send(link_new(LINK_QUEUE_OPEN), peer->tid);
    peer->told_to_refuse = false;
}

void backlog_add(struct message *message)
{
    message->weight = sizeof *message + message->length;
    bytes += message->weight;
    if (__builtin_expect(bytes <= task.max_queued || bytes == message->weight, 1))
        return;
    if (!full)
        lanes_set_full(full = true);
    warn_sender(message->source);
}

void backlog_remove(const struct message *message)
{
    bytes -= message->weight;
    /* The margin keeps a queue at its limit from sending news at every message. */
    if (__builtin_expect(full, 0) && bytes <= task.max_queued - task.max_queued / 8) {
        lanes_set_full(full = false);
        peer_for_each(release_sender);
    }
}

bool backlog_is_full(void)
{
    return full;
}

int backlog_refusal(int tid)
{
    return error_because(
        PvmOutOfRes, "t%x has too much waiting to be received; the limit is PVM_MAX_QUEUED", tid);
}
