/* Sending. A lane has one writer, which never waits: when its chunk is full it links another. */
#include <string.h>

#include "lane/hub.h"

enum { LARGE_CHUNK_BYTES = 16 << 10 };

/* A chunk may hold stale bytes that look like the stamp which the reader will poll for. Reading
 * first keeps the cache line shared with the reader in all but that rare case. */
static inline void spoil_stale_stamp(void *place, uint32_t stamp)
{
    struct record *record = place;
    if (atomic_load_explicit(&record->stamp, memory_order_relaxed) == stamp)
        atomic_store_explicit(&record->stamp, stamp - 1, memory_order_relaxed);
}

static void start_chunk(struct lane *lane, struct lane_block *chunk, size_t size)
{
    struct writer *out = &lane->out;
    lane->hub->steady_bytes += chunk->committed;
    out->newest = chunk;
    out->next = chunk->data;
    out->end = chunk->data + size - CACHE_LINE;
    spoil_stale_stamp(out->next, out->stamp);
}

bool writer_open(struct lane *lane)
{
    struct lane_block *chunk = hub_allocate(lane->hub, FIRST_CHUNK_BYTES, FIRST_CHUNK_BYTES);
    if (!chunk)
        return false;
    struct lane_control *control = &lane->hub->own->controls[lane->slot];
    *control = (struct lane_control){.first_chunk = chunk->offset};
    lane->out = (struct writer){.control = control, .oldest = chunk, .stamp = 1, .diverted = true};
    start_chunk(lane, chunk, FIRST_CHUNK_BYTES);
    return true;
}

static void free_oldest(struct lane *lane)
{
    struct lane_block *chunk = lane->out.oldest;
    lane->out.oldest = chunk->next;
    heap_give(&lane->hub->heap, chunk);
}

void writer_reclaim(struct lane *lane)
{
    struct writer *out = &lane->out;
    out->consumed = atomic_load_explicit(&out->control->consumed, memory_order_acquire);
    while (out->oldest != out->newest && out->oldest->consumed_at <= out->consumed)
        free_oldest(lane);
}

void writer_close(struct lane *lane)
{
    lane->hub->steady_bytes -= lane->out.newest->committed;
    while (lane->out.oldest)
        free_oldest(lane);
}

/* The reader finds the jump when the next message makes it look. */
static bool jump_to_new_chunk(struct lane *lane, uint32_t needed)
{
    struct writer *out = &lane->out;
    writer_reclaim(lane);
    bool light = out->oldest == out->newest && needed <= FIRST_CHUNK_BYTES / 8;
    size_t size = light ? FIRST_CHUNK_BYTES : LARGE_CHUNK_BYTES;
    struct lane_block *chunk = hub_allocate(lane->hub, size, size);
    if (!chunk)
        return false;

    struct record *record = (struct record *)out->next;
    uint32_t stamp = out->stamp++;
    out->written += CACHE_LINE;
    out->newest->consumed_at = out->written;
    out->newest->next = chunk;
    lane->hub->steady_bytes -= out->newest->committed;
    start_chunk(lane, chunk, size);
    record->length = RECORD_JUMP;
    record->jump.chunk = chunk->offset;
    record->jump.size = size;
    atomic_store_explicit(&record->stamp, stamp, memory_order_release);
    return true;
}

static int unavailable(struct lane *lane)
{
    lane->out.diverted = true;
    return LANE_UNAVAILABLE;
}

/* Returns LANE_SENT if a record for a body of this length may now be written. */
static inline int make_room(struct lane *lane, uint32_t length)
{
    struct writer *out = &lane->out;
    if (!lane_is_ready(lane))
        return unavailable(lane);
    if (atomic_load_explicit(&lane->peer->header.full, memory_order_relaxed))
        return LANE_OVER_LIMIT;
    if (out->written - out->consumed + length > lane->hub->max_queued) {
        writer_reclaim(lane);
        /* Up to one jump stays unread when all the messages have been read. */
        uint64_t unread = out->written - out->consumed;
        if (unread > CACHE_LINE && unread + length > lane->hub->max_queued)
            return LANE_OVER_LIMIT;
    }
    uint32_t size = record_size(length);
    if (size > (size_t)(out->end - out->next) && !jump_to_new_chunk(lane, size))
        return unavailable(lane);
    return LANE_SENT;
}

static inline void set_bit(_Atomic uint64_t *word, unsigned bit)
{
    if (!(atomic_load(word) >> bit & 1))
        atomic_fetch_or(word, UINT64_C(1) << bit);
}

/* If these belong to a later nap than the one just seen, the reader looks again before that one. */
static bool is_wanted(const struct lane *lane, int32_t tag)
{
    int32_t wanted_slot = atomic_load(&lane->peer->header.wanted_slot);
    int32_t wanted_tag = atomic_load(&lane->peer->header.wanted_tag);
    return (wanted_slot == WANTED_ANY || wanted_slot == (int32_t)lane->peer_slot) &&
           (wanted_tag == WANTED_ANY || wanted_tag == tag);
}

/* The stamp is stored before `watched` and `nap` are loaded, and the reader stores those before
 * it loads the stamp. With both in sequential order, one side always sees the other. */
static inline int publish(struct lane *lane, const struct lane_message *message)
{
    struct writer *out = &lane->out;
    struct segment_header *peer = &lane->peer->header;
    struct record *record = (struct record *)out->next;
    uint32_t stamp = out->stamp++;
    out->next += record_size(message->length);
    out->written += record_weight(message->length);
    spoil_stale_stamp(out->next, out->stamp);

    record->marks = out->marks;
    record->length = message->length;
    record->tag = message->tag;
    record->context = message->context;
    record->encoding = message->encoding;
    record->wait_id = message->wait_id;
    atomic_store(&record->stamp, stamp);

    if (!atomic_load(&out->control->watched)) {
        set_bit(&peer->flagged[lane->peer_slot / 64], lane->peer_slot % 64);
        set_bit(&peer->flagged_words, lane->peer_slot / 64);
    }
    bool wakes = atomic_load(&peer->nap) && is_wanted(lane, message->tag);
    return !wakes || lane_wake(lane) ? LANE_SENT : LANE_SENT_UNHEARD;
}

/* The ticket is drawn first: an atomic step between the stores to a record would let the polling
 * reader take the cache line back, and the message would cross twice. */
static inline struct record *begin_record(struct lane *lane)
{
    struct record *record = (struct record *)lane->out.next;
    record->ticket =
        atomic_fetch_add_explicit(&lane->peer->header.next_ticket, 1, memory_order_relaxed);
    return record;
}

static int lend(struct lane *lane, const struct lane_message *message, struct lane_block *block)
{
    uint32_t number = loan_grant(lane, block);
    if (!number)
        return unavailable(lane);
    struct record *record = begin_record(lane);
    record->loan.block = block->offset;
    record->loan.receipt = lane->hub->lendings[number - 1].receipt_offset;
    record->loan.number = number;
    return publish(lane, message);
}

static int lend_copy(struct lane *lane, const struct lane_message *message, const void *body)
{
    struct lane_block *block = lane_block_new(lane->hub, message->length);
    if (!block)
        return unavailable(lane);
    int result = LANE_NEEDS_MARK;
    if (!lane->out.diverted) {
        memcpy(block->data, body, message->length);
        result = lend(lane, message, block);
    }
    lane_block_release(block);
    return result;
}

LANE_API int lane_send(struct lane *lane, const struct lane_message *message, const void *body)
{
    int result = make_room(lane, message->length);
    if (result != LANE_SENT)
        return result;
    if (record_is_loan(message->length))
        return lend_copy(lane, message, body);
    if (lane->out.diverted)
        return LANE_NEEDS_MARK;
    struct record *record = begin_record(lane);
    if (message->length)
        memcpy((unsigned char *)record + offsetof(struct record, body), body, message->length);
    return publish(lane, message);
}

LANE_API int lane_send_block(struct lane *lane, const struct lane_message *message,
                             struct lane_block *block)
{
    if (!record_is_loan(message->length) || block->hub != lane->hub)
        return lane_send(lane, message, block->data);
    int result = make_room(lane, message->length);
    if (result != LANE_SENT)
        return result;
    return lane->out.diverted ? LANE_NEEDS_MARK : lend(lane, message, block);
}

LANE_API void lane_divert(struct lane *lane)
{
    lane->out.diverted = true;
}

LANE_API void lane_resume(struct lane *lane)
{
    lane->out.diverted = false;
    lane->out.marks++;
}
