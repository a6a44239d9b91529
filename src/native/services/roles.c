/* Taking over one of the daemon's jobs. Holders are listed in the mailbox, for other tasks to see.
 */
#include <stdlib.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"
#include "public.h"
#include "services/hosts.h"
#include "services/mailbox.h"
#include "services/trace-settings.h"
#include "services/trace.h"

struct role {
    int tag;
    const char *class;
    int flags;
    bool held;
    int index; /* of its mailbox entry */
};

static struct role hoster = {TM_HOSTER, PVMHOSTERCLASS, PvmMboxMultiInstance, false, 0};
static struct role tasker = {TM_TASKER, PVMTASKERCLASS, PvmMboxMultiInstance, false, 0};
static struct role tracer = {TM_TRACER, PVMTRACERCLASS, PvmMboxDefault, false, 0};

static void drop_roles(void)
{
    hoster.held = tasker.held = tracer.held = false;
}

TASK_HOOKS(.left = drop_roles)

/* The request and the mailbox entry are both one int followed by the role's details. */
static struct message *with_details(int first, const struct message *details)
{
    struct message *message = message_new(ENCODING_XDR);
    message_put_int(message, first);
    if (details)
        message_put_bytes(message, details->data, (int)details->length);
    return message;
}

/* A second call gives the role up again. */
static int toggle(struct role *role, const struct message *details)
{
    int status = request_int(role->tag, with_details(!role->held, details));
    if (status < 0)
        return status;
    role->held = !role->held;
    if (role->held) {
        struct message *entry = with_details(task.tid, details);
        role->index = mailbox_put(role->class, MAILBOX_ANY_INDEX, role->flags, entry);
        message_free(entry);
    } else if (role->index >= 0) {
        mailbox_remove(role->class, role->index, PvmMboxDefault);
    }
    return PvmOk;
}

PUBLIC int pvm_reg_hoster(void)
{
    TRACE_ENTER(TEV_REG_HOSTER);
    return reported(__func__, TRACE_RETURN(toggle(&hoster, NULL)));
}

PUBLIC int pvm_reg_tasker(void)
{
    TRACE_ENTER(TEV_REG_TASKER);
    return reported(__func__, TRACE_RETURN(toggle(&tasker, NULL)));
}

PUBLIC int pvm_reg_tracer(int tctx, int ttag, int octx, int otag, char *tmask, int tbuf, int topt)
{
    TRACE_ENTER(TEV_REG_TRACER, TRACE_INT(TRC, tctx), TRACE_INT(TRT, ttag), TRACE_INT(TRX, octx),
                TRACE_INT(TRO, otag), TRACE_STRING(TRM, tmask), TRACE_INT(TRB, tbuf),
                TRACE_INT(TRL, topt));
    Pvmtmask mask;
    trace_mask_copy(mask, tmask ?: "");
    struct message *details = message_new(ENCODING_XDR);
    message_put_ints(details, (int[]){tctx, ttag, octx, otag}, 4);
    message_put_string(details, mask);
    int status = message_put_ints(details, (int[]){tbuf, topt}, 2);
    if (status >= 0)
        status = toggle(&tracer, details);
    message_free(details);
    return reported(__func__, TRACE_RETURN(status));
}

static int become_manager(struct pvmhostinfo **master)
{
    static struct pvmhostinfo *lent;
    struct message *reply;
    int status = request(TM_SCHED, request_new(), &reply);
    if (status < 0)
        return status;
    int previous = message_get_int(reply);
    if (previous < 0)
        return reply_finish(reply, previous);
    free(lent);
    lent = NULL;
    status = hosts_decode(reply, 1, &lent);
    if (status < 0)
        return status;
    /* Its own requests cannot wait for itself to answer them. */
    task.resource_manager = previous == task.tid ? 0 : previous;
    mailbox_put_int(PVMRMCLASS, MAILBOX_ANY_INDEX, PvmMboxMultiInstance, task.tid);
    if (master)
        *master = lent;
    return PvmOk;
}

PUBLIC int pvm_reg_rm(struct pvmhostinfo **hip)
{
    TRACE_ENTER(TEV_REG_RM);
    return reported(__func__, TRACE_RETURN(become_manager(hip)));
}
