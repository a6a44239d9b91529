#include "groups/server.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/receive.h"
#include "core/request.h"
#include "core/send.h"
#include "core/task.h"
#include "linux.h"
#include "public.h"

enum { SERVER_MAGIC = 0x70766731, START_SECONDS = 60, START_POLL_NANOSECONDS = 2000000 };

struct group_server group_server;

/* Requests and wake-ups, whose order nothing depends on. */
static unsigned own_sends;

static void forget_server(void)
{
    group_server = (struct group_server){0};
}

TASK_HOOKS(.left = forget_server)

static int look_up_server(void)
{
    struct message *body = request_new(), *reply;
    message_put_ints(body, (int[]){TMDB_GET, task.tid}, 2);
    message_put_string(body, "pvmgs");
    message_put_ints(body, (int[]){0, PvmMboxDefault}, 2);
    int status = request(TM_DB, body, &reply);
    if (status < 0)
        return status;
    status = message_get_int(reply);
    if (status >= 0) {
        struct message *entry = message_get_message(reply);
        int tid = message_get_int(entry);
        if (tid_is_task(tid))
            group_server = (struct group_server){tid, message_get_int(entry) == SERVER_MAGIC};
        else
            status = error_because(PvmSysErr, "the mailbox entry \"pvmgs\" holds no task id");
        message_free(entry);
    }
    return reply_finish(reply, status);
}

/* The server gets no sinks: pvm_exit would wait for the end of its output. */
static int spawn_server(const char *file)
{
    struct message *body = request_new(), *reply;
    message_put_string(body, file);
    message_put_int(body, PvmMppFront);
    message_put_string(body, "");
    message_put_int(body, 1);
    const int no_arguments_sinks_or_environment[8] = {0};
    message_put_ints(body, no_arguments_sinks_or_environment, 8);
    int status = request(TM_SPAWN, body, &reply);
    if (status < 0)
        return status;
    status = message_get_int(reply);
    return reply_finish(reply, status < 0 ? status : message_get_int(reply));
}

static bool never(void *unused)
{
    (void)unused;
    return false;
}

int group_take_messages(int64_t nanoseconds)
{
    return wait_until(never, NULL, nanoseconds);
}

/* Only a stock daemon needs this. Of several servers started at once, all but one exit. */
static int start_server(void)
{
    char in_root[PATH_MAX];
    const char *root = getenv("PVM_ROOT");
    snprintf(in_root, sizeof in_root, "%s/lib/pvmgs", root ? root : "/usr/lib/pvm3");
    const char *const files[] = {"pvmgs", in_root, "/usr/bin/pvmgs"};
    int status = PvmNoFile;
    for (size_t i = 0; i < sizeof files / sizeof *files && status == PvmNoFile; i++)
        status = spawn_server(files[i]);
    if (status < 0)
        return error_because(PvmSysErr, "cannot start pvmgs from the search path or as %s",
                             in_root);

    int64_t deadline = clock_now() + START_SECONDS * INT64_C(1000000000);
    while ((status = look_up_server()) == PvmNotFound && clock_now() < deadline)
        group_take_messages(START_POLL_NANOSECONDS);
    return status == PvmNotFound ? error_because(PvmSysErr, "pvmgs started, but never registered")
                                 : status;
}

static int find_server(void)
{
    if (group_server.tid)
        return PvmOk;
    int status = task_enrol();
    if (status >= 0)
        status = look_up_server();
    if (status == PvmNotFound)
        status = start_server();
    return reported("group server", status);
}

int group_prepare(const char *name)
{
    return name && *name ? find_server() : PvmNullGroup;
}

int group_ask(enum group_tag tag, const char *name, const int *fields, int count,
              struct message **rest)
{
    struct message *body = message_new(ENCODING_XDR), *reply;
    if (name)
        message_put_string(body, name);
    if (count > 0)
        message_put_ints(body, fields, count);
    unsigned before = sends_by_socket;
    int status = send_message(body, group_server.tid, CONTEXT_GROUP, tag);
    own_sends += sends_by_socket - before;
    message_free(body);
    if (status >= 0)
        status = receive_message(group_server.tid, CONTEXT_GROUP, tag, FOREVER, &reply);
    if (status < 0)
        return status;
    int first = message_get_int(reply);
    if (!rest || first < 0 || message_error(reply))
        return reply_finish(reply, first);
    *rest = reply;
    return first;
}

unsigned group_sends_in_transit(void)
{
    return sends_by_socket - own_sends;
}

void group_wake(const int *tids, int count)
{
    struct message *empty = message_new(ENCODING_XDR);
    unsigned before = sends_by_socket;
    send_multicast(empty, tids, count, CONTEXT_CONTROL, TC_NOOP);
    own_sends += sends_by_socket - before;
    message_free(empty);
}

/* Stock's group tools import these two, although no header declares them. */
PUBLIC int pvmgs_tmout = START_SECONDS;

PUBLIC int gs_getgstid(void)
{
    int status = find_server();
    return status < 0 ? status : group_server.tid;
}
