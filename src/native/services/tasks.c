#include "services/tasks.h"

#include <stdlib.h>

#include <pvmproto.h>

#include "core/error.h"
#include "core/request.h"
#include "public.h"
#include "services/table.h"
#include "services/trace.h"

enum { SMALLEST_TASK_RECORD = 6 * 4 };

int tasks_decode(struct message *reply, struct pvmtaskinfo **tasks)
{
    int status = message_get_int(reply), count = 0;
    size_t room = message_remaining(reply) / SMALLEST_TASK_RECORD;
    struct table table = table_new(reply, room, sizeof **tasks);
    struct pvmtaskinfo *row = table.rows;
    for (; row && message_remaining(reply) >= SMALLEST_TASK_RECORD && !message_error(reply);
         row++) {
        row->ti_tid = message_get_int(reply);
        row->ti_ptid = message_get_int(reply);
        row->ti_host = message_get_int(reply);
        row->ti_flag = message_get_int(reply);
        row->ti_a_out = table_get_string(&table, reply);
        row->ti_pid = message_get_int(reply);
        count++;
    }
    count = table_finish(&table, reply, status < 0 ? status : count);
    *tasks = table.rows;
    return count;
}

int tasks_fetch(int where, struct pvmtaskinfo **tasks)
{
    struct message *body = request_new(), *reply;
    *tasks = NULL;
    message_put_int(body, where);
    int status = request(TM_TASK, body, &reply);
    return status < 0 ? status : tasks_decode(reply, tasks);
}

PUBLIC int pvm_tasks(int where, int *ntask, struct pvmtaskinfo **taskp)
{
    static struct pvmtaskinfo *lent;
    TRACE_ENTER(TEV_TASKS, TRACE_INT(TW, where));
    struct pvmtaskinfo *tasks;
    int count = tasks_fetch(where, &tasks);
    if (count < 0)
        return reported(__func__, TRACE_RETURN(count));
    if (ntask)
        *ntask = count;
    if (taskp) {
        free(lent);
        *taskp = lent = tasks;
    } else {
        free(tasks);
    }
    return TRACE_RETURN(PvmOk, TRACE_INT(TNT, count));
}
