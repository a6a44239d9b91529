/* The receive family, and pvm_recvf. */
#include "core/receive.h"

#include <pvm3.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/inbox.h"
#include "core/pack.h"
#include "core/protocol.h"
#include "core/queue.h"
#include "core/source.h"
#include "core/task.h"
#include "core/wait.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"

typedef int matcher(int buffer, int tid, int tag);

/* The most messages that are taken in for a matcher to rank, beyond those already queued. */
enum { MAX_RANKED_ARRIVALS = 1 << 16 };

struct search {
    int tid, context, tag;
    struct message *found;
    int error;
    struct message *refused; /* the program's matcher has seen the queue up to here */
    unsigned removals;       /* as long as the queue's count of them stays this */
};

static int match_by_default(int buffer, int tid, int tag)
{
    const struct message *message = buffer_at(buffer);
    return message && (tid == ANY || tid == message->source) &&
           (tag == ANY || tag == message->tag) &&
           (task.context == ANY || task.context == message->context);
}

static matcher *current_matcher = match_by_default;

static bool is_queued(void *argument)
{
    struct search *search = argument;
    return (search->found = queue_find(search->tid, search->context, search->tag));
}

static int rank(struct search *search, struct message *message)
{
    int id = buffer_id(message);
    if (id < 0)
        return id;
    struct trace_call call = trace_suspend();
    int result = current_matcher(id, search->tid, search->tag);
    trace_resume(call);
    return result;
}

static bool is_chosen(void *argument)
{
    struct search *search = argument;
    for (int i = 0; !wait_will_sleep && i < MAX_RANKED_ARRIVALS && inbox_dispatch() > 0; i++)
        continue;

    int best = 0;
    for (struct message *message;;) {
        /* A handler, or the matcher itself, has freed a queued message: start again. */
        if (search->removals != queue_removals()) {
            search->removals = queue_removals();
            search->refused = search->found = NULL;
            best = 0;
        }
        if (best == 1 || !(message = queue_next(search->refused)))
            return search->found;
        int result = rank(search, search->refused = message);
        if (result < 0)
            return (search->error = result);
        if (result == 1 || result > best) {
            best = result;
            search->found = message;
        }
    }
}

/* Leaves the message in the queue. Returns 1, 0 or an error. */
static inline int find(bool (*done)(void *), struct search *search, int64_t timeout)
{
    int result = done == is_queued
                     ? wait_for_message(done, search, timeout, search->tid, search->tag)
                     : wait_until(done, search, timeout);
    if (result <= 0 || search->error)
        return result <= 0 ? result : search->error;
    if (!(result = search->found->error))
        return 1;
    error_because(result, "a message from t%x with tag %d did not fit in memory, and is dropped",
                  search->found->source, search->found->tag);
    message_free(search->found);
    return result;
}

int receive_message(int tid, int context, int tag, int64_t timeout, struct message **found)
{
    struct search search = {.tid = tid, .context = context, .tag = tag};
    int result = find(is_queued, &search, timeout);
    if ((*found = result > 0 ? search.found : NULL)) {
        queue_remove(*found);
        observe_received(*found);
    }
    return result;
}

/* The one place where the program looks for a message. *found is NULL unless it returns 1. */
static inline int find_for_program(int tid, int tag, int64_t timeout, struct message **found)
{
    *found = NULL;
    int result = task_enrol();
    if (result < 0)
        return result;
    if (tag < ANY && !task.reserved_tids && current_matcher == match_by_default)
        return error_because(PvmBadParam, "no message can have the tag %d", tag);
    struct search search = {.tid = tid, .context = task.context, .tag = tag};
    observe_await((struct awaited){.kind = AWAIT_MESSAGE,
                                   .from = tid,
                                   .tag = tag,
                                   .number = task.context,
                                   .timed = timeout != FOREVER});
    if (current_matcher == match_by_default) {
        result = find(is_queued, &search, timeout);
    } else {
        sources_poll(0);
        result = find(is_chosen, &search, timeout);
    }
    observe_await_end();
    if (result > 0)
        *found = search.found;
    return result;
}

static inline int receive(int tid, int tag, int64_t timeout)
{
    struct message *message;
    message_free(receive_buffer);
    int result = find_for_program(tid, tag, timeout, &message);
    if (!message)
        return result;
    queue_remove(message);
    observe_received(message);
    return buffer_make_received(message);
}

#define TRACE_PATTERN(tid, tag) \
    TRACE_INT(RST, tid), TRACE_INT(RMC, tag), TRACE_INT(RCX, task.context)
#define TRACE_MESSAGE(message)                           \
    TRACE_INT(MNB, message ? (int)message->length : -1), \
        TRACE_INT(MC, message ? message->tag : -1),      \
        TRACE_INT(MCX, message ? message->context : -1), \
        TRACE_INT(SRC, message ? message->source : -1)

PUBLIC int pvm_recv(int tid, int tag)
{
    TRACE_ENTER(TEV_RECV, TRACE_PATTERN(tid, tag));
    return TRACE_RETURN(reported("pvm_recv", receive(tid, tag, FOREVER)),
                        TRACE_MESSAGE(receive_buffer));
}

PUBLIC int pvm_nrecv(int tid, int tag)
{
    TRACE_ENTER(TEV_NRECV, TRACE_PATTERN(tid, tag));
    return TRACE_RETURN(reported("pvm_nrecv", receive(tid, tag, 0)), TRACE_MESSAGE(receive_buffer));
}

static int64_t nanoseconds(const struct timeval *span)
{
    const double longest = 1e18;
    double total = span ? span->tv_sec * 1e9 + span->tv_usec * 1e3 : longest;
    return total >= longest ? FOREVER : total > 0 ? (int64_t)total : 0;
}

PUBLIC int pvm_trecv(int tid, int tag, struct timeval *timeout)
{
    TRACE_ENTER(TEV_TRECV, TRACE_PATTERN(tid, tag), TRACE_INT(MTS, timeout ? timeout->tv_sec : -1),
                TRACE_INT(MTU, timeout ? timeout->tv_usec : -1));
    return TRACE_RETURN(reported("pvm_trecv", receive(tid, tag, nanoseconds(timeout))),
                        TRACE_MESSAGE(receive_buffer));
}

PUBLIC int pvm_probe(int tid, int tag)
{
    TRACE_ENTER(TEV_PROBE, TRACE_PATTERN(tid, tag));
    struct message *message;
    int result = find_for_program(tid, tag, 0, &message);
    return TRACE_RETURN(reported("pvm_probe", message ? buffer_id(message) : result),
                        TRACE_MESSAGE(message));
}

/* Decodes as much as fits. The length is that of the whole message, in the receiver's format. */
static int unpack_array(struct message *message, void *items, int room, int type, int *length)
{
    size_t size = packed_size(message, type), count = message->length / size;
    if (length)
        *length = size == type_size(type) ? message->length : count * type_size(type);
    message->cursor = 0;
    int status = unpack_items(message, type, items, count < (size_t)room ? (int)count : room, 1);

    /* Raw bytes need not add up to whole items. */
    if (status == 0 && count < (size_t)room && message->encoding == ENCODING_NATIVE)
        unpack_items(message, PVM_BYTE, (char *)items + count * size, message->length % size, 1);
    return status;
}

PUBLIC int pvm_precv(int tid, int tag, void *items, int room, int type, int *source,
                     int *actual_tag, int *length)
{
    TRACE_ENTER(TEV_PRECV, TRACE_PATTERN(tid, tag), TRACE_ADDRESS(PDA, items), TRACE_INT(PC, room),
                TRACE_INT(PDT, type));
    struct message *message = NULL;
    if (type == PVM_STR)
        type = PVM_BYTE;
    bool valid = type_size(type) && room >= 0 && (items || !room);
    int status = valid ? find_for_program(tid, tag, FOREVER, &message) : PvmBadParam;
    if (message) {
        if (source)
            *source = message->source;
        if (actual_tag)
            *actual_tag = message->tag;
        observe_received(message);
        status = unpack_array(message, items, room, type, length);
        if (observing_types())
            observe_unpacked(message, type, 0, message->cursor);
    }
    TRACE_LEAVE(TRACE_INT(CC, status), TRACE_MESSAGE(message));
    message_free(message);
    return reported("pvm_precv", status);
}

/* pvm3.h has always given the result a type that no matcher has. */
PUBLIC __typeof__(pvm_recvf(NULL)) pvm_recvf(matcher *match)
{
    TRACE_ENTER(TEV_RECVF);
    matcher *previous = current_matcher;
    current_matcher = match ? match : match_by_default;
    TRACE_LEAVE();
    return (__typeof__(pvm_recvf(NULL)))(void (*)(void))previous;
}
