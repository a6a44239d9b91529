#include "core/link.h"

#include <pvmproto.h>

#include "core/daemon.h"
#include "core/lanes.h"
#include "core/route.h"
#include "core/task.h"
#include "observe/observe.h"

enum { ADVICE_QUEUE_FULL = 1, ADVICE_QUEUE_OPEN, ADVICE_CUT_OFF };

static bool echoed;

struct message *link_new(int kind)
{
    struct message *message = message_new(ENCODING_XDR);
    message_put_ints(message, (int[]){LINK_MAGIC, kind}, 2);
    return message;
}

int link_send_control(struct message *message, int tid, int tag)
{
    int status = message_error(message);
    if (status == 0)
        status = daemon_send(message, (struct envelope){tid, CONTEXT_CONTROL, tag});
    message_free(message);
    return status;
}

int link_send(struct message *message, int tid)
{
    return link_send_control(message, tid, TC_NOOP);
}

void link_settle(void)
{
    echoed = link_send(link_new(LINK_ECHO), task.tid) < 0;
    while (!echoed && !daemon_is_lost()) {
        lanes_arm();
        if (sources_poll(INT64_MAX) < 0)
            return;
    }
}

static void take_advice(int kind, struct message *message)
{
    if (kind == ADVICE_OBSERVE)
        return observe_take_order(message);
    survey_is_pending |= kind == ADVICE_SURVEY;
    int tid = message_get_int(message);
    struct peer *peer = kind == ADVICE_QUEUE_FULL ? peer_get(tid) : peer_find(tid);
    if (kind == ADVICE_CUT_OFF)
        daemon_set_farewell(message_get_string(message));
    else if (peer && (kind == ADVICE_QUEUE_FULL || kind == ADVICE_QUEUE_OPEN))
        peer->congested = kind == ADVICE_QUEUE_FULL;
}

static void take_link(int kind, struct message *message)
{
    bool opens = kind == LINK_LANE_OFFER || kind == LINK_ROUTE_OFFER || kind == LINK_QUEUE_FULL;
    struct peer *peer = opens ? peer_get(message->source) : peer_find(message->source);
    if (!peer || peer->ended)
        return;
    switch (kind) {
    case LINK_LANE_OFFER:
        lanes_take_offer(peer, message);
        break;
    case LINK_LANE_MARK:
        lanes_take_mark(peer);
        break;
    case LINK_ROUTE_OFFER:
        token_route_take_offer(peer, message);
        break;
    case LINK_ROUTE_MARK:
        token_route_take_mark(peer);
        break;
    case LINK_ROUTE_CUT:
        token_route_take_cut(peer, message);
        break;
    case LINK_QUEUE_FULL:
    case LINK_QUEUE_OPEN:
        peer->full = kind == LINK_QUEUE_FULL;
        break;
    }
}

static void take_noop(struct message *message, bool from_task)
{
    int magic = message_get_int(message), kind = message_get_int(message);
    if (from_task && magic == LINK_MAGIC)
        take_link(kind, message);
    else if (message->source == TID_DAEMON && magic == DAEMON_MAGIC)
        take_advice(kind, message);
    else if (message->source == task.tid && magic == LINK_MAGIC)
        echoed |= kind == LINK_ECHO;
}

bool link_consume(struct message *message)
{
    if (message->tag == TM_GETOPT && message->source == TID_DAEMON)
        return route_take_address(message);
    if (message->tag == TM_PSTAT && message->source == TID_DAEMON)
        return stock_route_take_status(message);
    if (message->context != CONTEXT_CONTROL)
        return false;

    bool from_task = tid_is_task(message->source) && message->source != task.tid;
    struct peer *peer;
    switch (message->tag) {
    case TC_NOOP:
        take_noop(message, from_task);
        return true;
    case TC_CONREQ:
        if (from_task)
            route_take_request(message);
        return true;
    case TC_CONACK:
        if ((peer = peer_find(message->source)))
            route_take_answer(peer, message);
        return true;
    case TC_TASKEXIT:
        if ((peer = peer_find(message_get_int(message))))
            peer_ended(peer);
        return true;
    default:
        return false;
    }
}
