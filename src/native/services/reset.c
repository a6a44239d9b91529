#include "services/reset.h"

#include <stdlib.h>

#include <pvmproto.h>

#include "core/error.h"
#include "core/request.h"
#include "core/task.h"
#include "public.h"
#include "services/mailbox.h"
#include "services/tasks.h"

static bool spared;
static int entry_index;

static int add_entry(void)
{
    entry_index =
        mailbox_put_int(PVMNORESETCLASS, MAILBOX_ANY_INDEX, PvmMboxMultiInstance, task.tid);
    return entry_index;
}

/* The option outlives pvm_exit, but the mailbox entry does not. */
static void renew_entry(void)
{
    spared = spared && add_entry() >= 0;
}

TASK_HOOKS(.enrolled = renew_entry)

bool reset_spares_self(void)
{
    return spared;
}

int reset_spare_self(bool spare)
{
    int status = task_enrol();
    if (status < 0 || spare == spared)
        return status;
    status = spare ? add_entry() : mailbox_remove(PVMNORESETCLASS, entry_index, PvmMboxDefault);
    if (status >= 0)
        spared = spare;
    return status;
}

/* Each spared task owns its entry. The tids last until the next call. */
static int list_spared(int **tids)
{
    static struct pvmmboxinfo *classes;
    free(classes);
    int count = mailbox_list(PVMNORESETCLASS, &classes);
    *tids = count > 0 ? classes->mi_owners : NULL;
    return count > 0 ? classes->mi_nentries : count;
}

PUBLIC int pvm_getnoresets(int **tids, int *ntids)
{
    int *found, count = list_spared(&found);
    if (count < 0)
        return reported(__func__, count);
    if (tids)
        *tids = found;
    if (ntids)
        *ntids = count;
    return PvmOk;
}

static bool contains(const int *tids, int count, int tid)
{
    while (count > 0 && tids[count - 1] != tid)
        count--;
    return count > 0;
}

static void kill_unspared(int caller, const int *spared_tids, int spared_count)
{
    struct pvmtaskinfo *tasks;
    int count = tasks_fetch(0, &tasks);
    for (int i = 0; i < count; i++) {
        int tid = tasks[i].ti_tid;
        if (tid > 0 && tid != caller && !contains(spared_tids, spared_count, tid))
            pvm_kill(tid);
    }
    free(tasks);
}

/* What a console's reset does: ends the other tasks, and clears ownerless mailbox entries. */
PUBLIC int pvmreset(int caller, int kill_tasks, char *class, int index)
{
    int *tids, count = list_spared(&tids);
    if (count < 0)
        return reported(__func__, count);
    if (kill_tasks)
        kill_unspared(caller, tids, count);
    struct message *body = mailbox_request(TMDB_RESET, class ?: "", index, kill_tasks);
    message_put_int(body, count);
    if (count > 0)
        message_put_ints(body, tids, count);
    return reported(__func__, request_int(TM_DB, body));
}
