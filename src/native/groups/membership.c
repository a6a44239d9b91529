/* Joining, leaving, freezing and looking up. As on stock PVM, these return their errors without
 * printing them: programs poll with them for groups that do not exist yet. */
#include <pvm3.h>

#include "core/request.h"
#include "groups/group.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"

static int join(struct group *group, int unused)
{
    (void)unused;
    int instance = group_ask(GROUP_JOIN, group->name, NULL, 0, NULL);
    if (instance >= 0) {
        group_forget(group);
        group->joined = true;
    }
    return instance;
}

/* This is also how an outsider drops its view of a frozen group. */
static int leave(struct group *group, int unused)
{
    (void)unused;
    int status = group_ask(GROUP_LEAVE, group->name, NULL, 0, NULL);
    group_forget(group);
    return status;
}

static int freeze(struct group *group, int count)
{
    struct message *reply;
    struct group_view *view;
    observe_await((struct awaited){.kind = AWAIT_FREEZE, .number = count, .name = group->name});
    int size = group_ask(GROUP_FREEZE, group->name, &count, 1, &reply);
    observe_await_end();
    if (size < 0)
        return size;
    if (message_get_int(reply) == GROUP_FROZEN && view_read_snapshot(reply, &view) >= 0) {
        view_release(group->view);
        group->view = view;
    }
    return reply_finish(reply, size);
}

static int size_of(struct group *group, int unused)
{
    (void)unused;
    int status = group_refresh(group);
    return status < 0 ? status : group->view->size;
}

static int tid_of(struct group *group, int instance)
{
    int status = group_refresh(group);
    if (status < 0)
        return status;
    int tid = view_tid_of(group->view, instance);
    return tid == EMPTY_SLOT ? PvmNoInst : tid;
}

static int instance_of(struct group *group, int tid)
{
    int status = group_refresh(group);
    if (status < 0)
        return status;
    int instance = view_instance_of(group->view, tid);
    if (instance >= 0)
        return instance;
    /* Programs ask for the instance of -1 to find a free one. */
    return tid == EMPTY_SLOT ? group->view->slot_count : PvmNotInGroup;
}

PUBLIC int pvm_joingroup(char *name)
{
    TRACE_ENTER(TEV_JOINGROUP, TRACE_STRING(GN, name));
    return TRACE_RETURN(group_call(name, join, 0));
}

PUBLIC int pvm_lvgroup(char *name)
{
    TRACE_ENTER(TEV_LVGROUP, TRACE_STRING(GN, name));
    return TRACE_RETURN(group_call(name, leave, 0));
}

PUBLIC int pvm_freezegroup(char *name, int count)
{
    return group_call(name, freeze, count);
}

PUBLIC int pvm_gsize(char *name)
{
    TRACE_ENTER(TEV_GSIZE, TRACE_STRING(GN, name));
    return TRACE_RETURN(group_call(name, size_of, 0));
}

PUBLIC int pvm_gettid(char *name, int instance)
{
    TRACE_ENTER(TEV_GETTID, TRACE_STRING(GN, name), TRACE_INT(GI, instance));
    return TRACE_RETURN(group_call(name, tid_of, instance));
}

PUBLIC int pvm_getinst(char *name, int tid)
{
    TRACE_ENTER(TEV_GETINST, TRACE_STRING(GN, name), TRACE_INT(GT, tid));
    return TRACE_RETURN(group_call(name, instance_of, tid));
}
