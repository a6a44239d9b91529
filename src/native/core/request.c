#include "core/request.h"

#include <pvm3.h>
#include <pvmproto.h>

#include "core/daemon.h"
#include "core/error.h"
#include "core/task.h"
#include "core/wait.h"

/* A handler may make a request while another is waiting. */
static struct pending {
    int source, tag, wait_id;
    struct message *reply;
    struct pending *outer;
} * innermost;

unsigned requests_posted;

struct message *request_new(void)
{
    return message_new(ENCODING_XDR);
}

static int manager_tag(int tag)
{
    switch (tag) {
    case TM_SPAWN:
        return SM_SPAWN;
    case TM_TASK:
        return SM_TASK;
    case TM_CONFIG:
        return SM_CONFIG;
    case TM_ADDHOST:
        return SM_ADDHOST;
    case TM_DELHOST:
        return SM_DELHOST;
    case TM_SCHED:
        return SM_SCHED;
    case TM_NOTIFY:
        return SM_NOTIFY;
    default:
        return 0;
    }
}

static struct envelope envelope_for(int tag)
{
    if (task.resource_manager > 0 && task.resource_manager != task.tid && manager_tag(tag))
        return (struct envelope){task.resource_manager, PvmBaseContext, manager_tag(tag)};
    return (struct envelope){TID_DAEMON, CONTEXT_REQUEST, tag};
}

static int post(struct message *body, struct envelope envelope, int wait_id)
{
    int status = message_error(body);
    if (status == 0 && task.tid > 0 && body->length > task.max_message)
        status = error_because(PvmOutOfRes, "the request is longer than PVM_MAX_MESSAGE");
    if (status == 0) {
        body->wait_id = wait_id;
        status = daemon_send(body, envelope) < 0 ? daemon_failure() : 0;
    }
    message_free(body);
    return status;
}

/* A resource manager is a user's program, and need not echo the wait id. */
bool request_claim(struct message *message)
{
    struct pending *oldest = NULL;
    for (struct pending *pending = innermost; pending; pending = pending->outer) {
        if (!pending->reply && pending->source == message->source && pending->tag == message->tag &&
            (!oldest || oldest->wait_id != message->wait_id))
            oldest = pending;
    }
    if (oldest)
        oldest->reply = message;
    return oldest;
}

static bool is_answered(void *pending)
{
    return ((struct pending *)pending)->reply;
}

static bool has_ended(int tid)
{
    struct message *body = request_new();
    message_put_int(body, tid);
    return request_int(TM_PSTAT, body) == PvmNoTask;
}

/* A resource manager can end without answering. The daemon then has its job again. */
static int await_manager(struct pending *pending)
{
    const int64_t patience = 500000000;
    for (bool ended = false;; ended = has_ended(pending->source)) {
        int answered = wait_asleep(is_answered, pending, patience);
        if (answered)
            return answered;
        if (ended) {
            task.resource_manager = 0;
            return error_because(PvmSysErr, "the resource manager t%x has ended", pending->source);
        }
    }
}

int request_within(int tag, struct message *body, struct message **reply, int64_t timeout)
{
    static int last_wait_id;
    last_wait_id = last_wait_id % TID_LOCAL_MASK + 1;
    struct envelope envelope = envelope_for(tag);
    struct pending pending = {envelope.destination, envelope.tag, last_wait_id, NULL, innermost};

    int status = post(body, envelope, pending.wait_id);
    if (status == 0) {
        innermost = &pending;
        int answered = pending.source == TID_DAEMON ? wait_asleep(is_answered, &pending, timeout)
                                                    : await_manager(&pending);
        innermost = pending.outer;
        status = answered > 0   ? pending.reply->error
                 : answered < 0 ? answered
                                : error_because(PvmSysErr, "the daemon does not answer");
    }
    if (reply)
        *reply = status < 0 ? NULL : pending.reply;
    if (!reply || status < 0)
        message_free(pending.reply);
    return status;
}

int request(int tag, struct message *body, struct message **reply)
{
    int status = task_enrol();
    if (status == 0)
        return request_within(tag, body, reply, FOREVER);
    message_free(body);
    if (reply)
        *reply = NULL;
    return status;
}

int request_int(int tag, struct message *body)
{
    struct message *reply;
    int status = request(tag, body, &reply);
    return status < 0 ? status : reply_finish(reply, message_get_int(reply));
}

int request_post(int tag, struct message *body)
{
    int status = task_enrol();
    requests_posted++;
    if (status == 0)
        return post(body, envelope_for(tag), 0);
    message_free(body);
    return status;
}

int reply_finish(struct message *reply, int result)
{
    int status = message_error(reply);
    message_free(reply);
    if (status == PvmNoData)
        return error_because(PvmBadMsg, "the daemon's reply is too short");
    return status < 0 ? status : result;
}
