/* pvm_notify. */
#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/request.h"
#include "core/route-notice.h"
#include "core/task.h"
#include "public.h"
#include "services/trace.h"

static bool lists_tids(int event)
{
    return event == PvmTaskExit || event == PvmHostDelete || event == PvmRouteDelete;
}

/* A task's tid may stand for its host. */
static bool can_watch(int event, int tid)
{
    return event == PvmHostDelete ? tid_host(tid) && !(tid & TID_MULTICAST) : tid_is_task(tid);
}

static int check(int event, int tag, int count, const int *tids)
{
    if (event < PvmTaskExit || event > PvmRouteDelete)
        return error_because(PvmBadParam, "%d is not a kind of notice", event);
    if (tag < 0 && !task.reserved_tids)
        return error_because(PvmBadParam, "the tag %d is negative", tag);
    if (!lists_tids(event))
        return count < -1 ? PvmBadParam : PvmOk;
    if (count < 0 || (count > 0 && !tids))
        return PvmBadParam;
    for (int i = 0; i < count; i++)
        if (!can_watch(event, tids[i]))
            return error_because(PvmBadParam, "%d is not a tid", tids[i]);
    return PvmOk;
}

static int notify(int what, int tag, int count, const int *tids)
{
    int event = what & ~PvmNotifyCancel, status = task_enrol();
    if (status >= 0)
        status = check(event, tag, count, tids);
    if (status < 0)
        return status;
    if (event == PvmRouteAdd || event == PvmRouteDelete)
        return route_notify(what, tag, count, tids);
    struct message *body = request_new();
    message_put_ints(body, (int[]){what, task.context, tag, count}, 4);
    if (lists_tids(event) && count > 0)
        message_put_ints(body, tids, count);
    return request_post(TM_NOTIFY, body);
}

PUBLIC int pvm_notify(int what, int msgtag, int cnt, int *tids)
{
    TRACE_ENTER(TEV_NOTIFY, TRACE_INT(NE, what), TRACE_INT(NMC, msgtag),
                TRACE_INTS(NTL, tids, lists_tids(what & ~PvmNotifyCancel) ? cnt : 0));
    return reported(__func__, TRACE_RETURN(notify(what, msgtag, cnt, tids)));
}
