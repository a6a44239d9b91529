#include "core/lanes.h"

#include <pvm3.h>
#include <string.h>

#include "core/backlog.h"
#include "core/daemon.h"
#include "core/error.h"
#include "core/inbox.h"
#include "core/link.h"
#include "core/route-notice.h"
#include "core/send.h"
#include "core/source.h"
#include "core/storage.h"
#include "core/task.h"
#include "linux.h"

enum {
    EAGER_BLOCK_BYTES = 1 << 20, /* worth shared memory even before there is a lane */
    TIDY_NANOSECONDS = 500000000,
    MAX_ANSWER_NANOSECONDS = 500000000,
    ANSWER_POLL_NANOSECONDS = 200000,
};

static struct lane_hub *hub;
static struct source doorbell;
static bool rung;
static unsigned accepted_lanes;
static int64_t tidied_at;

/* Reading the pipe is put off until the next sleep, off the path of the message. */
static void on_ring(struct source *source)
{
    (void)source;
    rung = true;
}

static bool may_use_lanes(void)
{
    return task.tid > 0 && task.route_policy != PvmDontRoute && task.max_shared;
}

static bool open_hub(void)
{
    if (hub)
        return true;
    if (!(hub = lane_hub_open(task.max_shared, task.max_queued)))
        return false;
    if (!source_add(&doorbell, lane_hub_descriptor(hub), on_ring, NULL))
        lanes_close(false);
    lanes_set_full(backlog_is_full());
    return hub;
}

void lanes_close(bool forked)
{
    source_remove(&doorbell);
    if (hub)
        (forked ? lane_hub_abandon : lane_hub_close)(hub);
    hub = NULL;
    accepted_lanes = 0;
}

/* Accepting comes before offering, so that the peer finds the lane ready when our offer arrives. */
void lanes_offer(struct peer *peer)
{
    uint8_t offer[LANE_OFFER_BYTES];
    bool offering =
        !peer->lane_offered && may_use_lanes() && tid_host(peer->tid) == tid_host(task.tid);
    if (offering) {
        peer->lane_offered = true;
        peer->lane = open_hub() ? lane_open(hub, peer->tid, offer) : NULL;
    }
    if (!peer->lane)
        return;
    if (peer->offer_pending && lane_accept(peer->lane, peer->offer)) {
        peer->lane_accepted = true;
        accepted_lanes++;
    }
    peer->offer_pending = false;
    if (offering) {
        struct message *message = link_new(LINK_LANE_OFFER);
        message_put_bytes(message, offer, sizeof offer);
        link_send(message, peer->tid);
    }
}

void lanes_take_offer(struct peer *peer, struct message *message)
{
    peer->offer_pending = message_get_bytes(message, peer->offer, sizeof peer->offer) == 0;
    lanes_offer(peer);
    if (peer->lane_accepted && peer->wants_direct)
        route_notice_opened(peer, sources_descriptor());
}

void lanes_take_mark(struct peer *peer)
{
    if (peer->lane)
        lane_mark_arrived(peer->lane);
}

void lanes_await_answer(struct peer *peer, size_t length)
{
    if (peer->lane_awaited)
        return;
    peer->lane_awaited = true;
    int64_t deadline =
        clock_now() + (length < MAX_ANSWER_NANOSECONDS ? length : MAX_ANSWER_NANOSECONDS);
    while (peer->lane && !lane_is_ready(peer->lane) && !daemon_is_lost() &&
           clock_now() < deadline) {
        lanes_arm();
        sources_poll(ANSWER_POLL_NANOSECONDS);
    }
}

static inline int try_send(struct lane *lane, const struct lane_message *header,
                           const struct message *message)
{
    return message->storage == STORAGE_BLOCK ? lane_send_block(lane, header, message->block)
                                             : lane_send(lane, header, message->data);
}

HOT_INLINE int lanes_send(struct peer *peer, const struct message *message,
                          struct envelope envelope)
{
    /* A lane has no place for fragment boundaries, and control messages keep to the daemon. */
    if (message->cuts || envelope.context == CONTEXT_CONTROL) {
        lane_divert(peer->lane);
        return 0;
    }
    const struct lane_message header = {
        .tag = envelope.tag,
        .context = envelope.context,
        .encoding = message->encoding,
        .wait_id = message->wait_id,
        .length = message->length,
    };
    int result = try_send(peer->lane, &header, message);
    if (__builtin_expect(result == LANE_SENT, 1))
        return 1;
    if (result == LANE_NEEDS_MARK) {
        if (link_send(link_new(LINK_LANE_MARK), peer->tid) < 0)
            return 0;
        sends_by_socket++;
        lane_resume(peer->lane);
        result = try_send(peer->lane, &header, message);
    }
    if (result == LANE_SENT_UNHEARD)
        link_send(message_new(ENCODING_XDR), peer->tid);
    return result == LANE_OVER_LIMIT ? backlog_refusal(peer->tid) : result != LANE_UNAVAILABLE;
}

/* From one lane, or from any if it is NULL. */
static HOT_INLINE int take(struct lane *lane, struct message **taken)
{
    struct lane_message arrived;
    struct message *message = message_new(0);
    int result = !message ? -1
                 : lane   ? lane_receive_from(lane, &arrived)
                          : lane_receive(hub, &arrived);
    if (result <= 0) {
        message_free(message);
        return result ? error_because(PvmNoMem, "no address space for a message that has come") : 0;
    }
    message->source = arrived.source;
    message->destination = task.tid;
    message->tag = arrived.tag;
    message->context = arrived.context;
    message->encoding = arrived.encoding;
    message->wait_id = arrived.wait_id;
    if (arrived.loan) {
        message->storage = STORAGE_LOAN;
        message->loan = arrived.loan;
        message->data = (unsigned char *)arrived.body;
        message->length = arrived.length;
        message->capacity = 0;
        lane_loan_follow(arrived.loan, &message->data);
    } else {
        message->error =
            arrived.body ? storage_append(message, arrived.body, arrived.length) : PvmNoMem;
    }
    *taken = message;
    return 1;
}

HOT_INLINE int lanes_take(struct message **message)
{
    return accepted_lanes && lane_hub_has_news(hub) ? take(NULL, message) : 0;
}

void lanes_drain(struct peer *peer)
{
    int taken = 0;
    struct message *message = NULL;
    while (peer->lane_accepted && (taken = take(peer->lane, &message)) > 0)
        inbox_add(message);
    if (taken < 0)
        inbox_note_gap(peer->tid);
}

void lanes_forget(struct peer *peer)
{
    if (!peer->lane)
        return;
    /* A stock daemon can lose the last words of a killed task, and its mark with them. */
    lane_mark_arrived(peer->lane);
    lanes_drain(peer);
    lane_close(peer->lane);
    accepted_lanes -= peer->lane_accepted;
    peer->lane = NULL;
    peer->lane_accepted = false;
}

struct lane_block *lanes_new_block(size_t room, size_t length)
{
    bool wanted = accepted_lanes || (length >= EAGER_BLOCK_BYTES && may_use_lanes() && open_hub());
    return wanted ? lane_block_with_room(hub, room, length) : NULL;
}

bool lanes_are_in_use(void)
{
    return accepted_lanes;
}

bool lanes_arm_for(int tid, int tag)
{
    struct peer *peer = peer_find(tid);
    bool was_rung = rung;
    rung = false;
    return !hub || lane_hub_arm_for(hub, was_rung, tid == ANY, peer ? peer->lane : NULL, tag);
}

bool lanes_arm(void)
{
    return lanes_arm_for(ANY, ANY);
}

void lanes_suspect_ring(void)
{
    rung = true;
}

void lanes_disarm(void)
{
    if (hub)
        lane_hub_disarm(hub);
}

void lanes_set_full(bool full)
{
    if (hub)
        lane_hub_set_full(hub, full);
}

void lanes_tidy_if_due(int64_t now)
{
    if (hub && now - tidied_at >= TIDY_NANOSECONDS) {
        tidied_at = now;
        lane_hub_tidy(hub);
    }
}

bool lanes_have_slack(void)
{
    return hub && lane_hub_has_slack(hub);
}
