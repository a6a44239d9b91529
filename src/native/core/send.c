/* The one place where a message is sent: it picks the path to each receiver. */
#include "core/send.h"

#include <pvm3.h>
#include <pvmproto.h>
#include <stdlib.h>
#include <string.h>

#include "core/backlog.h"
#include "core/daemon.h"
#include "core/error.h"
#include "core/in-place.h"
#include "core/inbox.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/request.h"
#include "core/route.h"
#include "core/select.h"
#include "core/storage.h"
#include "core/task.h"
#include "observe/observe.h"

enum { RECENT_TIDS = 4096, LONG_MESSAGE_BYTES = 256 << 10 };

unsigned sends_by_socket;

/* Programs send to themselves to learn that a notice which they asked for has had time to come. */
static void keep_behind_notices(void)
{
    static unsigned settled;
    if (settled != requests_posted)
        link_settle();
    settled = requests_posted;
}

static int send_to_self(const struct message *message, struct envelope envelope)
{
    keep_behind_notices();
    if (backlog_is_full())
        return backlog_refusal(task.tid);
    struct message *copy = message_new(message->encoding);
    int status = copy ? storage_append_body(copy, message) : PvmNoMem;
    if (status < 0) {
        message_free(copy);
        return status;
    }
    copy->source = copy->destination = task.tid;
    copy->context = envelope.context;
    copy->tag = envelope.tag;
    copy->wait_id = message->wait_id;
    inbox_add(copy);
    return 0;
}

/* Many tasks hear from us only once, and a lane would cost them more than it saves. */
static bool deserves_own_path(const struct message *message, struct envelope envelope)
{
    static int recent[RECENT_TIDS];
    int tid = envelope.destination;
    bool is_group_server = task.daemon_is_ours && (tid & TID_LOCAL_MASK) == TID_LOCAL_MASK;
    if (!tid_is_task(tid) || is_group_server || envelope.context == CONTEXT_CONTROL ||
        task.route_policy == PvmDontRoute)
        return false;
    if (task.route_policy == PvmRouteDirect || message->length >= LONG_MESSAGE_BYTES)
        return true;
    bool again = recent[tid % RECENT_TIDS] == tid;
    recent[tid % RECENT_TIDS] = tid;
    return again && tid_host(tid) == tid_host(task.tid);
}

static int try_every_path(struct peer *peer, const struct message *message,
                          struct envelope envelope)
{
    int sent = 0;
    if (message->length >= LONG_MESSAGE_BYTES)
        lanes_await_answer(peer, message->length);
    if (peer->lane)
        sent = lanes_send(peer, message, envelope);
    if (sent == 0 && peer->full)
        return backlog_refusal(peer->tid);
    if (sent == 0 && peer->route && (sent = route_send(peer, message, envelope)) > 0)
        sends_by_socket++;
    return sent == 0 && peer->congested ? backlog_refusal(peer->tid) : sent;
}

/* Returns 1, 0 if the daemon must carry the message, or an error. */
static inline int send_directly(const struct message *message, struct envelope envelope)
{
    struct peer *peer = peer_find(envelope.destination);
    int sent = peer && peer->lane ? lanes_send(peer, message, envelope) : 0;
    if (__builtin_expect(sent != 0, 1))
        return sent;

    /* A system call follows anyway, and news of a lane, a route or a full queue may be waiting. */
    sources_poll(0);
    bool deserving = deserves_own_path(message, envelope);
    peer = deserving ? peer_get(envelope.destination) : peer_find(envelope.destination);
    if (!peer || peer->ended)
        return 0;
    if (deserving)
        lanes_offer(peer);
    peer->busy = true;
    sent = try_every_path(peer, message, envelope);
    peer->busy = false;
    peer_release(peer);
    return sent;
}

static HOT_INLINE int send_to_other(const struct message *message, struct envelope envelope)
{
    int sent = send_directly(message, envelope);
    if (sent == 0) {
        sends_by_socket += tid_is_task(envelope.destination);
        sent = daemon_send(message, envelope);
    }
    struct peer *peer = peer_find(envelope.destination);
    if (sent >= 0 && peer && (peer->route || task.route_policy == PvmRouteDirect))
        route_advance(peer);
    return sent < 0 ? sent : 0;
}

/* *ready is the message itself, or for one in place a copy that finish frees. */
static inline int begin(struct message *message, struct message **ready)
{
    *ready = message;
    int status = message_error(message);
    if (status < 0)
        return status;
    if (message->length > task.max_message)
        return error_because(PvmOutOfRes, "the message has %zu bytes, and PVM_MAX_MESSAGE is %llu",
                             message->length, (unsigned long long)task.max_message);
    sources_poll_if_due();
    if (daemon_is_lost())
        return PvmSysErr;
    return message->in_place ? in_place_gather(message, ready) : 0;
}

static inline int finish(const struct message *message, struct message *ready, int status)
{
    if (ready != message)
        message_free(ready);
    if (status == PvmSysErr)
        return daemon_failure();
    select_prepare();
    return status;
}

static HOT_INLINE int send_to_one(const struct message *ready, struct envelope envelope)
{
    return envelope.destination == task.tid ? send_to_self(ready, envelope)
                                            : send_to_other(ready, envelope);
}

OUT_OF_LINE static int send_observed(const struct message *message, struct message *ready,
                                     struct envelope envelope)
{
    observe_sending(message, ready, &envelope.destination, 1, envelope);
    int status = send_to_one(ready, envelope);
    observe_sent(ready);
    return status;
}

int send_message(struct message *message, int tid, int context, int tag)
{
    struct message *ready;
    struct envelope envelope = {tid, context, tag};
    int status = begin(message, &ready);
    if (status == 0)
        status = RARELY(observing) ? send_observed(message, ready, envelope)
                                   : send_to_one(ready, envelope);
    return finish(message, ready, status);
}

int send_through_daemon(struct message *message, int tid, int context, int tag)
{
    struct message *ready;
    int status = begin(message, &ready);
    if (status == 0) {
        sources_poll(0);
        struct peer *peer = peer_find(tid);
        if (peer && peer->lane)
            lane_divert(peer->lane);
        sends_by_socket++;
        status = peer && (peer->congested || peer->full)
                     ? backlog_refusal(tid)
                     : daemon_send(ready, (struct envelope){tid, context, tag});
    }
    return finish(message, ready, status);
}

static int ascending(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static int multicast_by_daemon(const struct message *message, const int *tids, int count,
                               struct envelope envelope)
{
    struct message *list = message_new(ENCODING_XDR);
    message_put_int(list, count);
    message_put_ints(list, tids, count);
    int status = message_error(list);
    if (status == 0)
        status = daemon_send(list, (struct envelope){TID_DAEMON, CONTEXT_REQUEST, TM_MCA});
    message_free(list);
    envelope.destination = task.tid | TID_MULTICAST;
    sends_by_socket++;
    return status < 0 ? status : daemon_send(message, envelope);
}

/* Leaves each task but this one in the list once, and returns how many that is. */
static int keep_recipients(int *tids, int count)
{
    int kept = 0;
    qsort(tids, count, sizeof *tids, ascending);
    for (int i = 0; i < count; i++) {
        if (tids[i] != task.tid && (kept == 0 || tids[i] != tids[kept - 1]))
            tids[kept++] = tids[i];
    }
    return kept;
}

/* A refusal by one receiver is reported, but does not keep the message from the others. */
static int multicast(const struct message *message, int *tids, int count, struct envelope envelope)
{
    int left = 0, refusal = 0;
    for (int i = 0; i < count; i++) {
        envelope.destination = tids[i];
        int sent = send_directly(message, envelope);
        if (sent == 0)
            tids[left++] = tids[i];
        else if (sent < 0)
            refusal = sent;
    }
    /* A route to one of them may have opened while the later ones were tried. */
    for (int i = 0; i < left; i++)
        route_give_way(peer_find(tids[i]));
    int status = left ? multicast_by_daemon(message, tids, left, envelope) : 0;
    return status < 0 ? status : refusal;
}

int send_multicast(struct message *message, const int *tids, int count, int context, int tag)
{
    struct message *ready;
    int status = begin(message, &ready);
    int *sorted = status == 0 && count > 0 ? malloc(count * sizeof *sorted) : NULL;
    if (sorted) {
        memcpy(sorted, tids, count * sizeof *sorted);
        struct envelope envelope = {0, context, tag};
        count = keep_recipients(sorted, count);
        if (RARELY(observing))
            observe_sending(message, ready, sorted, count, envelope);
        status = multicast(ready, sorted, count, envelope);
        observe_sent(ready);
        free(sorted);
    } else if (status == 0 && count > 0) {
        status = PvmNoMem;
    }
    return finish(message, ready, status);
}
