#include "core/inbox.h"

#include <pvm3.h>
#include <pvmproto.h>

#include "core/backlog.h"
#include "core/error.h"
#include "core/handler.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/queue.h"
#include "core/request.h"
#include "core/route.h"
#include "core/swap.h"
#include "core/task.h"
#include "observe/observe.h"

static struct message *first, **last = &first;
static int gap_source;

void inbox_add(struct message *message)
{
    message->links[0].next = NULL;
    *last = message;
    last = &message->links[0].next;
    backlog_add(message);
}

void inbox_note_gap(int tid)
{
    gap_source = tid;
}

static int report_gap(void)
{
    int tid = gap_source;
    gap_source = 0;
    return error_because(PvmNoMem, "no address space for messages from t%x; some are missing", tid);
}

/* An exit notice is a message from a daemon whose body is just the tid. */
static struct peer *peer_in_notice(const struct message *message)
{
    bool is_reply = message->tag < 0 && message->tag != TC_TASKEXIT;
    if (tid_is_task(message->source) || message->length != sizeof(int) || is_reply)
        return NULL;
    return peer_find(load_big_endian(message->data));
}

void inbox_from_daemon(struct message *message)
{
    /* Whatever a task sent by a faster path came before this, or before its end. */
    struct peer *peer = peer_in_notice(message);
    if (peer) {
        lanes_drain(peer);
        route_drain(peer);
    } else if ((peer = peer_find(message->source))) {
        lanes_drain(peer);
    }
    if (message->tag < 0 && task.tid && link_consume(message))
        message_free(message);
    else
        inbox_add(message);
}

static struct message *take_first(void)
{
    struct message *message = first;
    if (!(first = message->links[0].next))
        last = &first;
    return message;
}

void inbox_enrolled(void)
{
    struct message *message = first, *next;
    first = NULL;
    last = &first;
    for (; message; message = next) {
        next = message->links[0].next;
        backlog_remove(message);
        inbox_from_daemon(message);
    }
}

HOT_INLINE int inbox_dispatch(void)
{
    struct message *message = NULL;
    if (__builtin_expect(gap_source, 0))
        return report_gap();
    if (first) {
        backlog_remove(message = take_first());
    } else {
        int taken = lanes_take(&message);
        if (taken <= 0)
            return taken;
    }
    observe_arrived(message);
    if (!(message->tag < 0 && request_claim(message)) && !handler_consume(message))
        queue_add(message);
    return 1;
}

bool inbox_is_empty(void)
{
    return !first;
}

void inbox_clear(void)
{
    gap_source = 0;
    while (first) {
        struct message *message = take_first();
        backlog_remove(message);
        message_free(message);
    }
}
