/* pvm_reduce, in the two stages that stock members also take. On each host the members send to
 * their coordinator, the one with the lowest tid; then the coordinators send to the root. Parts are
 * combined in instance order, so a floating-point result repeats from run to run. */
#include <stdlib.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/task.h"
#include "groups/collective.h"
#include "public.h"
#include "services/trace.h"

typedef void operation(int *type, void *x, void *y, int *count, int *info);

struct reduction {
    struct collective call;
    operation *combine;
    void *data, *part;
};

static bool is_here(int tid)
{
    return tid_host(tid) == tid_host(task.tid);
}

static void combine_part(struct reduction *reduction)
{
    struct collective *call = &reduction->call;
    if (call->status != PvmOk)
        return;
    int type = call->type, count = call->count, info = PvmOk;
    reduction->combine(&type, reduction->data, reduction->part, &count, &info);
    collective_fail(call, info);
}

static void combine_from(struct reduction *reduction, int tid)
{
    if (collective_receive(&reduction->call, tid, reduction->part))
        combine_part(reduction);
}

static bool would_send_here(const struct collective *call, const struct group_leaver *leaver)
{
    return (is_here(leaver->tid) ? call->view->coordinator : call->root) == task.tid;
}

static void combine_early_parts(struct reduction *reduction, bool here)
{
    struct collective *call = &reduction->call;
    for (int i = 0; i < call->early_count; i++)
        if (is_here(call->early[i].tid) == here &&
            collective_unpack(call, call->early[i].message, reduction->part))
            combine_part(reduction);
}

static void combine_this_host(struct reduction *reduction)
{
    const struct group_view *view = reduction->call.view;
    for (int instance = 0; instance < view->slot_count; instance++) {
        int tid = view->slots[instance];
        if (tid != EMPTY_SLOT && tid != task.tid && is_here(tid))
            combine_from(reduction, tid);
    }
    combine_early_parts(reduction, true);
}

/* The lowest member tid on the first host above `host`; 0 if there is none. */
static int next_coordinator(const struct group_view *view, int host)
{
    int lowest = 0;
    for (int instance = 0; instance < view->slot_count; instance++) {
        int tid = view->slots[instance];
        if (tid != EMPTY_SLOT && tid_host(tid) > host && (!lowest || tid < lowest))
            lowest = tid;
    }
    return lowest;
}

static void combine_other_hosts(struct reduction *reduction)
{
    const struct collective *call = &reduction->call;
    for (int tid = 0; (tid = next_coordinator(call->view, tid_host(tid)));) {
        bool answered = is_here(tid);
        for (int i = 0; i < call->early_count; i++)
            answered |= tid_host(call->early[i].tid) == tid_host(tid);
        if (!answered)
            combine_from(reduction, tid);
    }
    combine_early_parts(reduction, false);
}

static void reduce(struct reduction *reduction)
{
    struct collective *call = &reduction->call;
    int coordinator = call->view->coordinator;
    if (task.tid != coordinator && task.tid != call->root)
        return collective_send(call, coordinator, reduction->data);

    if (!(reduction->part = malloc(call->part_bytes)))
        collective_fail(call, PvmNoMem);
    collective_take_early_parts(call, would_send_here);
    if (task.tid == coordinator) {
        combine_this_host(reduction);
    } else {
        collective_send(call, coordinator, reduction->data);
        collective_receive(call, coordinator, reduction->data);
    }
    if (task.tid == call->root)
        combine_other_hosts(reduction);
    else
        collective_send(call, call->root, reduction->data);
    free(reduction->part);
}

PUBLIC int pvm_reduce(operation *combine, void *data, int count, int type, int tag, char *name,
                      int root)
{
    TRACE_ENTER(TEV_REDUCE, TRACE_STRING(GN, name), TRACE_INT(PC, count), TRACE_INT(PDT, type),
                TRACE_INT(MC, tag), TRACE_INT(GI, root));
    struct reduction reduction = {
        .call = {.count = count, .type = type, .tag = tag, .root_instance = root},
        .combine = combine,
        .data = data,
    };
    int status = combine && data ? collective_begin(&reduction.call, name) : PvmBadParam;
    if (status >= 0) {
        if (reduction.call.root == EMPTY_SLOT)
            collective_fail(&reduction.call, PvmNoInst);
        else
            reduce(&reduction);
        status = collective_end(&reduction.call);
    }
    return TRACE_RETURN(reported("pvm_reduce", status));
}
