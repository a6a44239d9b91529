/* The task's identity, and every way that it ends. */
#include "core/task.h"

#include <pthread.h>
#include <pvm3.h>
#include <pvmproto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "core/daemon.h"
#include "core/error.h"
#include "core/handler.h"
#include "core/inbox.h"
#include "core/lanes.h"
#include "core/queue.h"
#include "core/request.h"
#include "core/send.h"
#include "core/source.h"
#include "core/storage.h"
#include "public.h"
#include "services/trace.h"

struct task task = {
    .max_message = MAX_BODY_BYTES,
    .max_queued = DEFAULT_MAX_QUEUED,
    .route_policy = PvmAllowDirect,
    .auto_error = 1,
    .spin_microseconds = 500,
};

/* A copy of task.context, which resource managers built for stock PVM read. */
PUBLIC int pvmmyctx;

static struct task_hooks *first_hooks, **last_hooks = &first_hooks;
static bool leaving;

void task_set_context(int context)
{
    task.context = pvmmyctx = context;
}

void task_add_hooks(struct task_hooks *hooks)
{
    *last_hooks = hooks;
    last_hooks = &hooks->next;
}

void task_announce_enrolment(void)
{
    for (struct task_hooks *hooks = first_hooks; hooks && task.tid; hooks = hooks->next) {
        if (hooks->enrolled)
            hooks->enrolled();
    }
}

static void disconnect(bool forked)
{
    bool was_enrolled = task.tid;
    if (forked)
        task.tid = 0;
    sources_close();
    daemon_close();
    lanes_close(forked);
    peers_clear();
    inbox_clear();
    queue_clear();
    task.tid = task.parent = task.resource_manager = 0;
    leaving = false;
    for (struct task_hooks *hooks = first_hooks; hooks && was_enrolled; hooks = hooks->next) {
        if (hooks->left)
            hooks->left();
    }
}

void task_disconnect(void)
{
    disconnect(false);
}

PUBLIC int pvmendtask(void)
{
    task_disconnect();
    return 0;
}

static void leave(void)
{
    leaving = true;
    for (struct task_hooks *hooks = first_hooks; hooks && task.tid; hooks = hooks->next) {
        if (hooks->leaving)
            hooks->leaving();
    }
    fflush(stdout);
    fflush(stderr);
    if (task.tid) {
        handlers_silence(true);
        request(TM_EXIT, request_new(), NULL);
        handlers_silence(false);
    }
}

/* Programs call this from signal handlers, where a message may be half written. */
PUBLIC int pvm_exit(void)
{
    if (!task.tid)
        return 0;
    TRACE_ENTER(TEV_EXIT);
    TRACE_LEAVE();
    if (!leaving && !daemon_is_being_written())
        leave();
    task_disconnect();
    return 0;
}

/* Stock's daemon drops what it has not read from a process that ends. Its answer to any request
 * shows that it has read everything. */
__attribute__((destructor)) static void flush_at_exit(void)
{
    const int64_t patience = 10 * INT64_C(1000000000);
    if (!task.tid || daemon_is_being_written())
        return;
    if (!task.daemon_is_ours && sends_by_socket) {
        handlers_silence(true);
        request_within(TM_GETOPT, request_new(), NULL, patience);
    }
    sources_close();
    daemon_close();
    lanes_close(false);
    peers_clear();
    task.tid = 0;
}

/* A child gets its own copy of the buffers, as of all other memory, but not the task. */
static void before_fork(void)
{
    buffer_for_each(storage_make_private);
}

static void drop_if_shared(struct message *message)
{
    if (message->storage == STORAGE_BLOCK || message->storage == STORAGE_LOAN)
        storage_forget(message, PvmNoMem);
}

static void in_forked_child(void)
{
    buffer_for_each(drop_if_shared);
    disconnect(true);
}

__attribute__((constructor(101))) static void start(void)
{
    const char *route = getenv("PVM_ROUTE");
    if (route && strcmp(route, "direct") == 0)
        task.route_policy = PvmRouteDirect;
    pthread_atfork(before_fork, NULL, in_forked_child);
}

PUBLIC int pvm_mytid(void)
{
    TRACE_ENTER(TEV_MYTID);
    int status = task_enrol();
    return TRACE_RETURN(reported("pvm_mytid", status < 0 ? status : task.tid));
}

/* Having no parent is an answer, so it is never printed. */
PUBLIC int pvm_parent(void)
{
    TRACE_ENTER(TEV_PARENT);
    int status = task_enrol();
    if (status < 0)
        return TRACE_RETURN(reported("pvm_parent", status));
    if (task.parent <= 0)
        return TRACE_RETURN(pvm_errno = task.parent ? task.parent : PvmNoParent);
    return TRACE_RETURN(task.parent);
}

PUBLIC int pvm_getcontext(void)
{
    TRACE_ENTER(TEV_GETCONTEXT);
    int status = task_enrol();
    return TRACE_RETURN(status < 0 ? reported("pvm_getcontext", status) : task.context);
}

PUBLIC int pvm_setcontext(int context)
{
    TRACE_ENTER(TEV_SETCONTEXT, TRACE_INT(CXS, context));
    int status = task_enrol();
    if (status < 0)
        return TRACE_RETURN(reported("pvm_setcontext", status));
    int previous = task.context;
    task_set_context(context);
    return TRACE_RETURN(previous);
}
