#include "services/trace-output.h"

#include <pvm3.h>

#include "core/protocol.h"
#include "core/send.h"
#include "core/task.h"
#include "services/trace-settings.h"

static struct message *batch;

/* The daemon's endtask event must not overtake the task's own. */
static int send_to_sink(struct message *message)
{
    return send_through_daemon(message, task.trace.tid, task.trace.context, task.trace.tag);
}

void trace_flush(void)
{
    struct message *full = batch;
    if (!full)
        return;
    batch = NULL;
    message_put_int(full, TEV_MARK_EVENT_BUFFER_END);
    send_to_sink(full);
    message_free(full);
}

int trace_send(struct message *message)
{
    trace_flush();
    return send_to_sink(message);
}

static void drop_batch(void)
{
    message_free(batch);
    batch = NULL;
}

TASK_HOOKS(.left = drop_batch)

static void put_array(struct message *message, const struct trace_field *field)
{
    int count = field->data && field->number > 0 ? (int)field->number : 0;
    message_put_int(message, count);
    for (int i = 0; i < count; i++)
        if (field->type == (TEV_DATA_STRING | TEV_DATA_ARRAY))
            message_put_string(message, ((const char *const *)field->data)[i] ?: "");
        else
            message_put_int(message, ((const int *)field->data)[i]);
}

static void put_fields(struct message *message, const struct trace_field *field)
{
    for (; field->type != TEV_DATA_NULL; field++) {
        message_put_ints(message, (int[]){field->id, field->type}, 2);
        if (field->type & TEV_DATA_ARRAY)
            put_array(message, field);
        else if (field->type == TEV_DATA_STRING)
            message_put_string(message, field->data ?: "");
        else
            message_put_int(message, (int)field->number); /* XDR has 32 bits of an address */
    }
}

/* Every event describes itself, so a tracer that attaches late can read all that it gets. */
static void put_event(struct message *message, int event, int phase,
                      const struct trace_field *fields)
{
    struct timeval now;
    gettimeofday(&now, NULL);
    message_put_ints(message, (int[]){TEV_MARK_EVENT_DESC, event | phase}, 2);
    message_put_string(message, pvmtevinfo[event].name);
    put_fields(message, TRACE_FIELDS(TRACE_INT(TS, now.tv_sec), TRACE_INT(TU, now.tv_usec),
                                     TRACE_INT(TID, task.tid)));
    put_fields(message, fields);
    message_put_int(message, TEV_MARK_EVENT_DESC_END);
}

void trace_emit(int event, int phase, const struct trace_field *fields)
{
    size_t batch_bytes = trace_settings(PvmTaskSelf)->batch_bytes;
    if (batch_bytes == 0) {
        struct message *message = message_new(ENCODING_XDR);
        put_event(message, event, phase, fields);
        trace_send(message);
        message_free(message);
        return;
    }
    if (!batch) {
        batch = message_new(ENCODING_XDR);
        message_put_int(batch, TEV_MARK_EVENT_BUFFER);
    }
    put_event(batch, event, phase, fields);
    if (message_error(batch) || batch->length >= batch_bytes)
        trace_flush();
}
