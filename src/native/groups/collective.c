#include "groups/collective.h"

#include <stdlib.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/receive.h"
#include "core/send.h"
#include "core/task.h"
#include "groups/longs.h"
#include "observe/observe.h"

/* How often a former member's messages are looked for before it is forgotten. */
enum { MAX_FRUITLESS_LOOKS = 16 };

static const int64_t FIRST_PATIENCE = 500000000, LONGEST_PATIENCE = 8000000000;

int collective_begin(struct collective *call, const char *name)
{
    if (call->type == PVM_STR)
        call->type = PVM_BYTE;
    if (call->count <= 0 || call->tag < 0 || call->type < PVM_BYTE || call->type > PVM_LONG)
        return PvmBadParam;
    int status = group_open(name, &call->group);
    if (status < 0)
        return status;
    status = group_refresh(call->group);
    if (status >= 0 && call->group->view->own_instance < 0)
        status = PvmNotInGroup;
    if (status < 0) {
        group_close(call->group);
        return status;
    }
    call->view = call->group->view;
    call->view->references++;
    call->root = view_tid_of(call->view, call->root_instance);
    call->part_bytes = call->count * type_size(call->type);
    return PvmOk;
}

int collective_end(struct collective *call)
{
    for (int i = 0; i < call->early_count; i++)
        message_free(call->early[i].message);
    free(call->early);
    view_release(call->view);
    group_close(call->group);
    return call->status;
}

void collective_fail(struct collective *call, int status)
{
    if (status < 0 && call->status == PvmOk)
        call->status = status;
}

static bool take_early_part(struct collective *call, struct group_leaver leaver)
{
    struct early_part part = {leaver.tid, leaver.instance, NULL};
    if (view_instance_of(call->view, leaver.tid) >= 0)
        return false;
    for (int i = 0; i < call->early_count; i++)
        if (call->early[i].tid == leaver.tid)
            return false;
    if (receive_message(leaver.tid, CONTEXT_GROUP, call->tag, 0, &part.message) <= 0)
        return false;
    struct early_part *early = realloc(call->early, (call->early_count + 1) * sizeof *early);
    if (early) {
        call->early = early;
        early[call->early_count++] = part;
    } else {
        collective_fail(call, PvmNoMem);
        message_free(part.message);
    }
    return true;
}

/* Members do not wait in a collective call, and many programs leave the group straight after one.
 */
void collective_take_early_parts(struct collective *call,
                                 bool (*wanted)(const struct collective *call,
                                                const struct group_leaver *leaver))
{
    struct group *group = call->group;
    for (int i = 0; i < group->leaver_count; i++) {
        bool fruitless =
            wanted(call, &group->leavers[i]) && !take_early_part(call, group->leavers[i]);
        if (fruitless && i < group->leaver_count &&
            ++group->leavers[i].fruitless_looks == MAX_FRUITLESS_LOOKS)
            group->leavers[i--] = group->leavers[--group->leaver_count];
    }
}

void collective_send(struct collective *call, int tid, const void *items)
{
    struct message *message = NULL;
    if (call->status == PvmOk) {
        message = message_new(call->type == PVM_LONG ? longs_encoding(items, call->count, tid)
                                                     : ENCODING_XDR);
        collective_fail(call, message_put(message, call->type, items, call->count, 1));
        if (observing_types() && message)
            observe_packed(message, call->type, 0, message->length);
    }
    if (call->status != PvmOk) {
        message_free(message);
        message = message_new(ENCODING_XDR);
    }
    collective_fail(call, send_message(message, tid, CONTEXT_GROUP, call->tag));
    message_free(message);
}

bool collective_unpack(struct collective *call, struct message *message, void *items)
{
    if (!items)
        return false;
    int status;
    if (message->length == 0)
        status = error_because(PvmNoData, "the call failed in task t%x", message->source);
    else if (call->type == PVM_LONG)
        status = longs_get(message, items, call->count);
    else
        status = message_get(message, call->type, items, call->count, 1);
    if (observing_types())
        observe_unpacked(message, call->type, 0, message->length);
    collective_fail(call, status);
    return status >= 0;
}

/* Gives up one spell after finding that the sender has gone, in case its message was on the way. */
static int await_part(struct collective *call, int tid, struct message **message)
{
    bool gone = false;
    for (int64_t patience = FIRST_PATIENCE;;) {
        int status = receive_message(tid, CONTEXT_GROUP, call->tag, patience, message);
        if (status != 0)
            return status;
        if (gone)
            return error_because(PvmNoInst, "t%x left the group without taking part", tid);
        status = group_ask(GROUP_INSTANCE_OF, call->group->name, &tid, 1, NULL);
        gone = status == PvmNotInGroup || status == PvmNoGroup;
        if (!gone && patience < LONGEST_PATIENCE)
            patience *= 2;
    }
}

bool collective_receive(struct collective *call, int tid, void *items)
{
    struct message *message;
    observe_await((struct awaited){
        .kind = AWAIT_COLLECTIVE, .from = tid, .tag = call->tag, .name = call->group->name});
    int status = await_part(call, tid, &message);
    observe_await_end();
    collective_fail(call, status);
    if (status < 0)
        return false;
    bool filled = collective_unpack(call, message, items);
    message_free(message);
    return filled;
}
