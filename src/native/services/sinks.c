#include "services/sinks.h"

#include <stdio.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/request.h"
#include "services/trace-output.h"
#include "services/trace-settings.h"

struct sink *own_sink(enum sink_kind kind)
{
    return kind == SINK_OUTPUT ? &task.output : &task.trace;
}

struct sink *child_sink(enum sink_kind kind)
{
    return kind == SINK_OUTPUT ? &pvmctrc.output : &pvmctrc.trace;
}

static void inherit_sinks(void)
{
    pvmctrc.output = task.output;
    pvmctrc.trace = task.trace;
}

TASK_HOOKS(.enrolled = inherit_sinks)

static void put_option(struct message *body, int option, int value)
{
    char hexadecimal[sizeof "ffffffff"];
    snprintf(hexadecimal, sizeof hexadecimal, "%x", (unsigned)value);
    message_put_int(body, option);
    message_put_string(body, hexadecimal);
}

int sink_redirect(enum sink_kind kind, struct sink sink)
{
    bool output = kind == SINK_OUTPUT;
    if (!output)
        trace_flush();
    *own_sink(kind) = *child_sink(kind) = sink;
    trace_rearm();
    struct message *body = request_new();
    put_option(body, output ? TS_OUTCTX : TS_TRCCTX, sink.context);
    put_option(body, output ? TS_OUTTAG : TS_TRCTAG, sink.tag);
    put_option(body, output ? TS_OUTTID : TS_TRCTID, sink.tid);
    return request(TM_SETOPT, body, NULL);
}

void sink_put(struct message *message, struct sink sink)
{
    message_put_ints(message, (int[]){sink.tid, sink.context, sink.tag}, 3);
}

struct sink sink_get(struct message *message)
{
    int fields[3] = {0};
    message_get_ints(message, fields, 3);
    return (struct sink){fields[0], fields[1], fields[2]};
}
