#include "core/select.h"

#include <pvm3.h>
#include <unistd.h>

#include "core/error.h"
#include "core/inbox.h"
#include "core/lanes.h"
#include "core/source.h"
#include "core/task.h"
#include "linux.h"
#include "public.h"
#include "services/trace.h"

/* Rings for messages that no descriptor would show. Active once the program has asked. */
static struct source reminder;
static bool reminded;

static void on_reminder(struct source *source)
{
    doorbell_silence(source->descriptor);
    reminded = false;
}

void select_prepare(void)
{
    if (__builtin_expect(!reminder.active, 1))
        return;
    lanes_suspect_ring();
    bool pending = !lanes_arm() || !inbox_is_empty();
    if (pending && !reminded)
        reminded = doorbell_ring(reminder.descriptor);
    else if (!pending && reminded)
        on_reminder(&reminder);
}

static int start_reminding(void)
{
    int doorbell = doorbell_create();
    if (doorbell >= 0 && source_add(&reminder, doorbell, on_reminder, NULL))
        return 0;
    if (doorbell >= 0)
        close(doorbell);
    return error_because(PvmOutOfRes, "no descriptor is free");
}

/* One descriptor stands for the daemon, the lanes and every route, so a program that asks only
 * once, or watches only the first, still hears everything. */
PUBLIC int pvm_getfds(int **descriptors)
{
    static int all;
    TRACE_ENTER(TEV_GETFDS);
    int status = task_enrol();
    if (status == 0 && !reminder.active)
        status = start_reminding();
    if (status < 0)
        return TRACE_RETURN(reported("pvm_getfds", status));
    select_prepare();
    all = sources_descriptor();
    if (descriptors)
        *descriptors = &all;
    return TRACE_RETURN(1, TRACE_INTS(FDS, &all, 1));
}

static void stop_reminding(void)
{
    source_close(&reminder);
    reminded = false;
}

TASK_HOOKS(.left = stop_reminding)
