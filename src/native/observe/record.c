/* Turns what the hooks see into records. */
#include <pvm3.h>
#include <string.h>

#include "core/task.h"
#include "observe/observe.h"
#include "observe/ring.h"

enum { STAMP = 0x5b000000, SERIAL_MASK = 0x00ffffff };
enum { NAME_BYTES_PER_RECORD = 4 * RECORD_FIELDS, MAX_NAME_BYTES = 10 * NAME_BYTES_PER_RECORD };

unsigned observing;
struct awaited awaited;

/* Programs pack arrays an element at a time, so a call that goes on from the last only extends it. */
static struct span {
    enum record_kind kind;
    int32_t source, number; /* a received message's serial, or a packed one's layout */
    int32_t type, start, end;
    bool pending;
} span;

/* A type check must miss nothing, so under it the task waits for the daemon. */
static bool reserve(uint32_t count)
{
    return ring_reserve(count, observing & OBSERVE_TYPES);
}

static void flush_span(void)
{
    if (span.pending && reserve(1))
        ring_put(span.kind, (int32_t[RECORD_FIELDS]){span.source, span.number, span.type,
                                                     span.start, span.end});
    span.pending = false;
}

static void record(enum record_kind kind, const int32_t fields[RECORD_FIELDS])
{
    flush_span();
    if (reserve(1))
        ring_put(kind, fields);
}

static void stop(void)
{
    ring_close();
    observing = 0;
    span = (struct span){0};
    survey_is_pending = false;
}

TASK_HOOKS(.leaving = flush_span, .left = stop)

void observe_take_order(struct message *message)
{
    struct {
        int32_t bits, pid, descriptor;
        uint32_t inode_high, inode_low, capacity;
    } order;
    if (message_get_ints(message, (int *)&order, sizeof order / sizeof(int)) < 0)
        return;
    struct shared_name name = {order.pid, order.descriptor,
                               (uint64_t)order.inode_high << 32 | order.inode_low};
    observing = order.bits && ring_open(&name, order.capacity) ? order.bits : 0;
    if (!observing)
        ring_close();
    /* A new observer has not heard of the present wait. */
    if (awaited.recorded)
        observe_record_wait_end();
}

/* The rest is the library's own talk with daemons and the group server. */
static bool is_programs(int peer, int context, int tag)
{
    return tag >= 0 && context != CONTEXT_CONTROL && tid_is_task(peer) &&
           (peer & TID_LOCAL_MASK) != TID_LOCAL_MASK;
}

OUT_OF_LINE void observe_sending(const struct message *packed, struct message *ready,
                                 const int *tids, int count, struct envelope envelope)
{
    static int32_t last_serial;
    if (count == 0 || !is_programs(tids[0], envelope.context, envelope.tag))
        return;
    int32_t serial = ready->wait_id ? 0 : (last_serial = last_serial % SERIAL_MASK + 1);
    if (serial)
        ready->wait_id = STAMP | serial;
    for (int i = 0; i < count; i++)
        record(RECORD_SENT, (int32_t[]){tids[i], serial, envelope.tag, envelope.context,
                                        ready->length, packed->layout});
}

static bool is_stamped(const struct message *message)
{
    return (message->wait_id & ~SERIAL_MASK) == STAMP;
}

void observe_sent(struct message *ready)
{
    if (is_stamped(ready))
        ready->wait_id = 0;
}

OUT_OF_LINE void observe_take_stamp(struct message *message)
{
    if (is_stamped(message)) {
        message->serial = message->wait_id & SERIAL_MASK;
        message->wait_id = 0;
    }
}

OUT_OF_LINE void observe_record_receive(const struct message *message)
{
    if (is_programs(message->source, message->context, message->tag))
        record(RECORD_RECEIVED, (int32_t[]){message->source, message->serial, message->tag,
                                            message->context, message->length, 0});
}

/* The first of a run is recorded at once, since the program may crash on what it has misread. */
static void note_span(struct span next)
{
    if (next.end <= next.start)
        return;
    if (next.kind == span.kind && next.source == span.source && next.number == span.number &&
        next.type == span.type && next.type != PVM_STR && next.start == span.end) {
        span.start = span.pending ? span.start : next.start;
        span.end = next.end;
        span.pending = true;
        return;
    }
    flush_span();
    span = next;
    flush_span();
}

OUT_OF_LINE void observe_packed(struct message *message, int type, size_t start, size_t end)
{
    static int32_t last_layout;
    if (!message->layout)
        message->layout = last_layout = last_layout % SERIAL_MASK + 1;
    note_span((struct span){RECORD_PACKED, task.tid, message->layout, type, start, end, true});
}

OUT_OF_LINE void observe_unpacked(const struct message *message, int type, size_t start, size_t end)
{
    if (message->serial)
        note_span((struct span){RECORD_UNPACKED, message->source, message->serial, type, start, end,
                                true});
}

/* Four bytes to a field, the first the most significant, so that byte order does not matter. */
static void put_name_part(const char *text, size_t length)
{
    uint32_t fields[RECORD_FIELDS] = {0};
    for (size_t i = 0; i < length && i < NAME_BYTES_PER_RECORD; i++)
        fields[i / 4] |= (uint32_t)(unsigned char)text[i] << (24 - 8 * (i % 4));
    ring_put(RECORD_NAME, (int32_t *)fields);
}

OUT_OF_LINE void observe_record_wait(void)
{
    if (awaited.recorded || awaited.kind == AWAIT_NOTHING)
        return;
    awaited.recorded = true;
    size_t length = awaited.name ? strnlen(awaited.name, MAX_NAME_BYTES) : 0;
    flush_span();
    if (!reserve(1 + (length + NAME_BYTES_PER_RECORD - 1) / NAME_BYTES_PER_RECORD))
        return;
    for (size_t at = 0; at < length; at += NAME_BYTES_PER_RECORD)
        put_name_part(awaited.name + at, length - at);
    ring_put(RECORD_WAIT_BEGAN,
             (int32_t[RECORD_FIELDS]){awaited.kind, awaited.from, awaited.tag, awaited.number});
}

OUT_OF_LINE void observe_record_wait_end(void)
{
    awaited.recorded = false;
    record(RECORD_WAIT_ENDED, (int32_t[RECORD_FIELDS]){0});
}

struct awaited observe_interrupt(void)
{
    struct awaited outer = awaited;
    observe_await_end();
    outer.recorded = false;
    outer.identity = 0;
    return outer;
}
