/* pvm_spawn. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/request.h"
#include "core/task.h"
#include "public.h"
#include "services/export.h"
#include "services/siblings.h"
#include "services/sinks.h"
#include "services/trace-settings.h"
#include "services/trace.h"

static void put_arguments(struct message *body, char **arguments)
{
    int count = 0;
    while (arguments && arguments[count])
        count++;
    message_put_int(body, count);
    for (int i = 0; i < count; i++)
        message_put_string(body, arguments[i]);
}

/* The library's variables come first, as the first of two duplicates wins. */
static void put_environment(struct message *body)
{
    enum { OWN_VARIABLES = 4 };
    char own[OWN_VARIABLES][sizeof "PVMTMASK=" + TEV_MASK_LENGTH];
    const struct trace_settings *trace = trace_settings(PvmTaskChild);
    snprintf(own[0], sizeof own[0], "PVMTMASK=%s", trace->mask);
    snprintf(own[1], sizeof own[1], "PVMTRCBUF=%d", trace->batch_bytes);
    snprintf(own[2], sizeof own[2], "PVMTRCOPT=%d", trace->option);
    snprintf(own[3], sizeof own[3], "PVMCTX=0x%x", (unsigned)task.context);
    message_put_int(body, OWN_VARIABLES + exports_put(NULL));
    for (int i = 0; i < OWN_VARIABLES; i++)
        message_put_string(body, own[i]);
    exports_put(body);
}

static struct message *spawn_request(const char *file, char **arguments, int flags,
                                     const char *where, int count)
{
    struct message *body = request_new();
    message_put_string(body, file);
    message_put_int(body, flags | (int)strtol(getenv("PVMTASK") ?: "0", NULL, 0));
    message_put_string(body, where ?: "");
    message_put_int(body, count);
    put_arguments(body, arguments);
    sink_put(body, *child_sink(SINK_OUTPUT));
    sink_put(body, *child_sink(SINK_TRACE));
    put_environment(body);
    return body;
}

/* Fills `results` with the tids and then the errors, each in order. Returns how many tids. */
static int sort_results(struct message *reply, int count, int *results)
{
    int answered = message_get_int(reply), started = 0;
    if (answered != count)
        return answered < 0 ? answered : PvmBadMsg;
    size_t first = reply->cursor;
    for (int i = 0; i < count; i++) {
        int result = message_get_int(reply);
        if (result > 0)
            results[started++] = result;
    }
    reply->cursor = first;
    for (int filled = started; filled < count;) {
        int result = message_get_int(reply);
        if (result <= 0)
            results[filled++] = result;
    }
    return started;
}

static int spawn(const char *file, char **arguments, int flags, const char *where, int count,
                 int *results)
{
    struct message *reply;
    int status = request(TM_SPAWN, spawn_request(file, arguments, flags, where, count), &reply);
    if (status < 0)
        return status;
    int started = reply_finish(reply, sort_results(reply, count, results));
    if (started > 0)
        siblings_announce(results, started);
    /* A shortfall is no error, but programs follow it with pvm_perror. */
    if (started >= 0 && started < count)
        pvm_errno = results[started];
    return started;
}

PUBLIC int pvm_spawn(char *file, char **argv, int flag, char *where, int ntask, int *tids)
{
    TRACE_ENTER(TEV_SPAWN, TRACE_STRING(SE, file), TRACE_STRING(SW, where), TRACE_INT(SF, flag),
                TRACE_INT(SC, ntask));
    int started = file && ntask > 0 ? task_enrol() : PvmBadParam;
    int *results = tids || started < 0 ? tids : calloc(ntask, sizeof *results);
    if (started >= 0)
        started = results ? spawn(file, argv, flag, where, ntask, results) : PvmNoMem;
    TRACE_LEAVE(TRACE_INT(CC, started), TRACE_INTS(STL, results, started));
    if (results != tids)
        free(results);
    return reported(__func__, started);
}
