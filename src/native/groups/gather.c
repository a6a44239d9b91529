/* pvm_gather and pvm_scatter. The root's array holds one part for each instance, in order. */
#include <string.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/task.h"
#include "groups/collective.h"
#include "public.h"
#include "services/trace.h"

static void fail_for_gap(struct collective *call)
{
    collective_fail(call, error_because(PvmNoInst, "the instance numbers of \"%s\" have a gap",
                                        call->group->name));
}

static bool any_leaver(const struct collective *call, const struct group_leaver *leaver)
{
    (void)call, (void)leaver;
    return true;
}

static bool was_root(const struct collective *call, const struct group_leaver *leaver)
{
    return leaver->instance == call->root_instance && call->early_count == 0;
}

static struct message *early_part_of(const struct collective *call, int instance)
{
    for (int i = 0; i < call->early_count; i++)
        if (call->early[i].instance == instance)
            return call->early[i].message;
    return NULL;
}

static void gather_at_root(struct collective *call, char *all, const void *own)
{
    collective_take_early_parts(call, any_leaver);
    int parts = 0, instances = call->view->slot_count;
    for (int i = 0; i < call->early_count; i++)
        if (call->early[i].instance >= instances)
            instances = call->early[i].instance + 1;
    for (int instance = 0; instance < instances; instance++)
        parts += view_tid_of(call->view, instance) != EMPTY_SLOT || early_part_of(call, instance);
    if (!all)
        collective_fail(call, PvmBadParam);
    if (parts < instances)
        fail_for_gap(call);

    bool placing = call->status == PvmOk;
    if (placing)
        memmove(all + call->root_instance * call->part_bytes, own, call->part_bytes);
    for (int instance = 0; instance < instances; instance++) {
        void *place = placing ? all + instance * call->part_bytes : NULL;
        struct message *early = early_part_of(call, instance);
        int tid = view_tid_of(call->view, instance);
        if (tid == task.tid)
            continue;
        if (early)
            collective_unpack(call, early, place);
        else if (tid != EMPTY_SLOT)
            collective_receive(call, tid, place);
    }
}

static void gather(struct collective *call, void *result, void *data)
{
    if (call->root == task.tid)
        gather_at_root(call, result, data);
    else if (call->root != EMPTY_SLOT)
        collective_send(call, call->root, data);
    else
        collective_fail(call, PvmNoInst);
}

static void scatter_from_root(struct collective *call, void *own, const char *all)
{
    const struct group_view *view = call->view;
    if (!all)
        collective_fail(call, PvmBadParam);
    if (view->size < view->slot_count)
        fail_for_gap(call);
    for (int instance = 0; instance < view->slot_count; instance++)
        if (view->slots[instance] != EMPTY_SLOT && instance != view->own_instance)
            collective_send(call, view->slots[instance],
                            all ? all + instance * call->part_bytes : NULL);
    if (call->status == PvmOk)
        memmove(own, all + view->own_instance * call->part_bytes, call->part_bytes);
}

static void scatter(struct collective *call, void *result, void *data)
{
    if (call->root == task.tid)
        return scatter_from_root(call, result, data);
    collective_take_early_parts(call, was_root);
    if (call->early_count > 0)
        collective_unpack(call, call->early[0].message, result);
    else if (call->root != EMPTY_SLOT)
        collective_receive(call, call->root, result);
    else
        collective_fail(call, PvmNoInst);
}

static int move_parts(void (*move)(struct collective *, void *, void *), struct collective *call,
                      const char *name, void *result, void *data)
{
    int status = collective_begin(call, name);
    if (status < 0)
        return status;
    move(call, result, data);
    return collective_end(call);
}

PUBLIC int pvm_gather(void *result, void *data, int count, int type, int tag, char *name, int root)
{
    TRACE_ENTER(TEV_GATHER, TRACE_STRING(GN, name), TRACE_INT(PC, count), TRACE_INT(PDT, type),
                TRACE_INT(MC, tag), TRACE_INT(GI, root));
    struct collective call = {.count = count, .type = type, .tag = tag, .root_instance = root};
    return TRACE_RETURN(
        reported("pvm_gather", data ? move_parts(gather, &call, name, result, data) : PvmBadParam));
}

PUBLIC int pvm_scatter(void *result, void *data, int count, int type, int tag, char *name, int root)
{
    TRACE_ENTER(TEV_SCATTER, TRACE_STRING(GN, name), TRACE_INT(PC, count), TRACE_INT(PDT, type),
                TRACE_INT(MC, tag), TRACE_INT(GI, root));
    struct collective call = {.count = count, .type = type, .tag = tag, .root_instance = root};
    return TRACE_RETURN(reported(
        "pvm_scatter", result ? move_parts(scatter, &call, name, result, data) : PvmBadParam));
}
