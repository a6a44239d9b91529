/* Receiving, at a cost that does not grow with the number of lanes.
 *
 * A few lanes are watched: their next record is polled. The others are flagged by their senders.
 * Lanes with a message wait in a heap ordered by ticket, so that messages from different senders
 * come out in the order in which they were sent, as they would through the daemon. */
#include "lane/hub.h"

/* A busy lane displaces a watched one after about this many messages. */
enum { TAKES_PER_PROMOTION = 64 };

static bool earlier(const struct lane *a, const struct lane *b)
{
    return (int32_t)(a->in.ticket - b->in.ticket) < 0;
}

static void place(struct lane_hub *hub, struct lane *lane, unsigned index)
{
    hub->ready[index] = lane;
    lane->in.ready_index = index;
}

static void sift(struct lane_hub *hub, struct lane *lane, unsigned index)
{
    for (; index && earlier(lane, hub->ready[(index - 1) / 2]); index = (index - 1) / 2)
        place(hub, hub->ready[(index - 1) / 2], index);
    for (unsigned child; (child = 2 * index + 1) < hub->ready_count; index = child) {
        if (child + 1 < hub->ready_count && earlier(hub->ready[child + 1], hub->ready[child]))
            child++;
        if (!earlier(hub->ready[child], lane))
            break;
        place(hub, hub->ready[child], index);
    }
    place(hub, lane, index);
}

static inline void unready(struct lane *lane)
{
    struct lane_hub *hub = lane->hub;
    struct lane *last = hub->ready[--hub->ready_count];
    if (last != lane)
        sift(hub, last, lane->in.ready_index);
    lane->in.ready_index = NOT_READY;
}

static inline void consume(struct lane *lane, uint64_t weight)
{
    lane->in.stamp++;
    lane->in.consumed += weight;
    atomic_store_explicit(&peer_control(lane)->consumed, lane->in.consumed, memory_order_release);
}

/* The next record, if it may be read. It is a jump only if the next chunk cannot be mapped. */
static inline const struct record *peek(struct lane *lane)
{
    for (;;) {
        const struct record *record = peer_at(lane, lane->in.next);
        if (atomic_load(&record->stamp) != lane->in.stamp)
            return NULL;
        if (record->length != RECORD_JUMP)
            return (int32_t)(record->marks - lane->in.marks) > 0 ? NULL : record;
        uint64_t chunk = record->jump.chunk;
        if (!lane_map_through(lane, chunk + record->jump.size))
            return record;
        lane->in.next = chunk;
        consume(lane, CACHE_LINE);
    }
}

static inline void look_at(struct lane *lane)
{
    const struct record *record;
    if (lane->in.ready_index == NOT_READY && (record = peek(lane))) {
        lane->in.ticket = record->ticket;
        sift(lane->hub, lane, lane->hub->ready_count++);
    }
}

static void look_at_flagged(struct lane_hub *hub)
{
    struct segment_header *header = &hub->own->header;
    for (uint64_t words = atomic_exchange(&header->flagged_words, 0); words; words &= words - 1) {
        unsigned word = __builtin_ctzll(words);
        for (uint64_t bits = atomic_exchange(&header->flagged[word], 0); bits; bits &= bits - 1) {
            unsigned slot = 64 * word + __builtin_ctzll(bits);
            struct lane *lane = slot < hub->slots ? hub->lanes[slot] : NULL;
            if (lane && lane->peer && !lane->departed)
                look_at(lane);
        }
    }
}

static inline void look_again(struct lane_hub *hub)
{
    if (hub->just_taken)
        look_at(hub->just_taken);
    hub->just_taken = NULL;
}

static inline void scan(struct lane_hub *hub)
{
    look_again(hub);
    for (unsigned i = 0; i < hub->watched_count; i++)
        look_at(hub->watched[i]);
    if (atomic_load(&hub->own->header.flagged_words))
        look_at_flagged(hub);
}

bool lane_hub_has_news(struct lane_hub *hub)
{
    if (!hub->ready_count)
        scan(hub);
    return hub->ready_count;
}

static void set_watched(struct lane *lane, bool watched)
{
    lane->in.watched = watched;
    atomic_store(&peer_control(lane)->watched, watched);
}

static void consider_watching(struct lane *lane)
{
    struct lane_hub *hub = lane->hub;
    unsigned index = hub->watched_count;
    if (index < MAX_WATCHED) {
        hub->watched_count++;
    } else if (++hub->unwatched_takes % TAKES_PER_PROMOTION == 0) {
        index = hub->unwatched_takes / TAKES_PER_PROMOTION % MAX_WATCHED;
        set_watched(hub->watched[index], false);
        look_at(hub->watched[index]); /* what it sent until now was not flagged */
    } else {
        /* Looking now could pass a jump, and free the chunk that holds the body just taken. */
        hub->just_taken = lane;
        return;
    }
    hub->watched[index] = lane;
    set_watched(lane, true);
}

/* Takes the next message of a lane that is in the ready heap. */
static inline int take(struct lane *lane, struct lane_message *message)
{
    const struct record *record = peer_at(lane, lane->in.next);
    if (record->length == RECORD_JUMP && (record = peek(lane)) && record->length == RECORD_JUMP)
        return -1;
    if (!record) {
        unready(lane);
        return 0;
    }
    *message = (struct lane_message){
        .source = lane->tid,
        .tag = record->tag,
        .context = record->context,
        .encoding = record->encoding,
        .wait_id = record->wait_id,
        .length = record->length,
        .body = record->body,
    };
    if (record_is_loan(message->length)) {
        uint64_t block = record->loan.block;
        message->loan = loan_borrow(lane, record);
        message->body = message->loan ? peer_at(lane, block) : NULL;
    }
    unready(lane);
    lane->hub->expected_ticket = lane->in.ticket + 1;
    lane->in.next += record_size(message->length);
    consume(lane, record_weight(message->length));
    if (!lane->in.watched)
        consider_watching(lane);
    return 1;
}

LANE_API int lane_receive(struct lane_hub *hub, struct lane_message *message)
{
    look_again(hub);
    /* After a gap in the tickets, an earlier message may have come while the scan was under way.
     * One that was sent before the first in the heap shows up in any scan that starts later. */
    for (struct lane *first = NULL;;) {
        struct lane *found = hub->ready_count ? hub->ready[0] : NULL;
        if (found && (found == first || found->in.ticket == hub->expected_ticket))
            return take(found, message);
        first = found;
        scan(hub);
        if (!hub->ready_count)
            return 0;
    }
}

LANE_API int lane_receive_from(struct lane *lane, struct lane_message *message)
{
    if (!lane->peer)
        return 0;
    look_again(lane->hub);
    look_at(lane);
    return lane->in.ready_index == NOT_READY ? 0 : take(lane, message);
}

LANE_API void lane_mark_arrived(struct lane *lane)
{
    lane->in.marks++;
    if (lane->peer)
        look_at(lane);
}

LANE_API void lane_hub_set_full(struct lane_hub *hub, bool full)
{
    atomic_store(&hub->own->header.full, full);
}

void reader_close(struct lane *lane)
{
    struct lane_hub *hub = lane->hub;
    if (hub->just_taken == lane)
        hub->just_taken = NULL;
    if (lane->in.ready_index != NOT_READY)
        unready(lane);
    for (unsigned i = 0; i < hub->watched_count; i++) {
        if (hub->watched[i] == lane)
            hub->watched[i] = hub->watched[--hub->watched_count];
    }
}
