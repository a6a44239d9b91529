#include "services/siblings.h"

#include <stdlib.h>
#include <string.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/handler.h"
#include "core/protocol.h"
#include "core/receive.h"
#include "core/request.h"
#include "core/send.h"
#include "core/task.h"
#include "public.h"
#include "services/trace.h"

enum { PARENT_CHECK_NANOSECONDS = 1000000000 };

/* The list is there twice: the second copy is lent to the program, which may overwrite it. */
static int *siblings;
static int sibling_count; /* 0 until it is known, or an error */

static void remember(int count, struct message *list)
{
    free(siblings);
    siblings = calloc(2 * (size_t)count, sizeof *siblings);
    sibling_count = siblings ? count : PvmNoMem;
    if (!siblings)
        return;
    if (list)
        message_get_ints(list, siblings, count);
    else
        siblings[0] = task.tid;
    memcpy(siblings + count, siblings, count * sizeof *siblings);
}

static void take_list(struct message *message)
{
    int count = message_get_count(message, sizeof(int));
    if (count > 0 && sibling_count <= 0)
        remember(count, message);
}

__attribute__((constructor(101))) static void listen_for_list(void)
{
    control_handle(TC_SIBLINGS, take_list);
}

static void forget_list(void)
{
    sibling_count = 0;
}

TASK_HOOKS(.left = forget_list)

void siblings_announce(const int *tids, int count)
{
    struct message *message = message_new(ENCODING_XDR);
    message_put_int(message, count);
    message_put_ints(message, tids, count);
    send_multicast(message, tids, count, CONTEXT_CONTROL, TC_SIBLINGS);
    message_free(message);
}

static bool list_is_known(void *unused)
{
    (void)unused;
    return sibling_count != 0;
}

static bool parent_is_gone(void)
{
    if (task.parent < 0)
        return false;
    struct message *body = request_new();
    message_put_int(body, task.parent);
    return request_int(TM_PSTAT, body) == PvmNoTask;
}

/* The list comes from the parent, which may be killed before it has sent it. */
static int await_list(void)
{
    int status = task_enrol();
    if (status >= 0 && task.parent == 0 && sibling_count == 0)
        remember(1, NULL);
    for (bool orphaned = false; status >= 0 && sibling_count == 0;) {
        status = wait_until(list_is_known, NULL, PARENT_CHECK_NANOSECONDS);
        if (status == 0 && orphaned)
            return error_because(PvmNoParent, "it ended before it had listed its children");
        orphaned = status == 0 && parent_is_gone();
    }
    return status < 0 ? status : sibling_count;
}

PUBLIC int pvm_siblings(int **tids)
{
    TRACE_ENTER(TEV_SIBLINGS);
    int count = await_list();
    if (count > 0 && tids)
        *tids = siblings + count;
    TRACE_LEAVE(TRACE_INTS(SIB, siblings, count));
    return reported(__func__, count);
}

PUBLIC int pvm_get_PE(int tid)
{
    int count = await_list();
    for (int i = 0; i < count; i++)
        if (siblings[i] == tid)
            return i;
    if (count < 0)
        return reported(__func__, count);
    return reported(__func__, error_because(PvmNoTask, "t%x was not spawned with this task", tid));
}
