#include "core/handler.h"

#include <pvm3.h>
#include <pvmproto.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/protocol.h"
#include "core/task.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"

enum { CONTROL_TAGS = TC_SIBLINGS - TC_CONREQ + 1 };

static void (*control_handlers[CONTROL_TAGS])(struct message *message);

/* Indexed by handler id; `function` is NULL in a free entry. */
static struct handler {
    int source, tag, context;
    int (*function)(int buffer);
} * handlers;
static int handler_count;
static bool silenced;

bool handlers_exist(void)
{
    for (int id = 0; id < handler_count; id++) {
        if (handlers[id].function)
            return true;
    }
    return false;
}

void handlers_silence(bool silent)
{
    silenced = silent;
}

void control_handle(int tag, void (*handler)(struct message *message))
{
    control_handlers[tag - TC_CONREQ] = handler;
}

static bool matches(const struct handler *handler, const struct message *message)
{
    return handler->function && (handler->tag == ANY || handler->tag == message->tag) &&
           (handler->source == ANY || handler->source == message->source) &&
           (handler->context == ANY || handler->context == message->context);
}

/* The handler may free any buffer, so they are remembered by id. As in stock PVM it runs in the
 * message's context, and a reply goes where the sender looks for it. */
static void run_program_handler(int (*function)(int), struct message *message)
{
    int sending = send_buffer ? send_buffer->id : 0;
    int receiving = receive_buffer ? receive_buffer->id : 0;
    int context = task.context, id = message->id;
    send_buffer = NULL;
    receive_buffer = message;
    message->in_handler = true; /* tells it from a new buffer with its id and address */
    task_set_context(message->context);

    struct trace_call call = trace_suspend();
    struct awaited outer = observe_interrupt();
    observe_received(message);
    function(id);
    observe_await(outer);
    trace_resume(call);

    if (buffer_at(id) == message && message->in_handler)
        message_free(message);
    if (send_buffer && send_buffer->id != sending && send_buffer->id != receiving)
        message_free(send_buffer);
    task_set_context(context);
    send_buffer = buffer_at(sending);
    receive_buffer = buffer_at(receiving);
}

bool handler_consume(struct message *message)
{
    unsigned control = (unsigned)message->tag - (unsigned)TC_CONREQ;
    if (control < CONTROL_TAGS && message->context == CONTEXT_CONTROL &&
        control_handlers[control]) {
        control_handlers[control](message);
        message_free(message);
        return true;
    }
    for (int id = 0; id < handler_count && !silenced; id++) {
        if (matches(&handlers[id], message) && !message->error && buffer_id(message) > 0) {
            run_program_handler(handlers[id].function, message);
            return true;
        }
    }
    return false;
}

static int add_handler(struct handler handler)
{
    int id = handler_count;
    for (int i = handler_count - 1; i >= 0; i--) {
        const struct handler *old = &handlers[i];
        if (!old->function)
            id = i;
        else if (old->source == handler.source && old->tag == handler.tag &&
                 old->context == handler.context)
            return PvmExists;
    }
    if (id == handler_count) {
        struct handler *grown = realloc(handlers, (id + 1) * sizeof *grown);
        if (!grown)
            return PvmNoMem;
        handlers = grown;
        handler_count++;
    }
    handlers[id] = handler;
    return id;
}

PUBLIC int pvm_addmhf(int source, int tag, int context, int (*function)(int))
{
    TRACE_ENTER(TEV_ADDMHF, TRACE_INT(SRC, source), TRACE_INT(MC, tag), TRACE_INT(MCX, context));
    int id = function ? add_handler((struct handler){source, tag, context, function}) : PvmBadParam;
    return TRACE_RETURN(reported("pvm_addmhf", id));
}

PUBLIC int pvm_delmhf(int id)
{
    TRACE_ENTER(TEV_DELMHF, TRACE_INT(MHI, id));
    int status = id < 0                                          ? PvmBadParam
                 : id >= handler_count || !handlers[id].function ? PvmNotFound
                                                                 : 0;
    if (status == 0)
        handlers[id].function = NULL;
    return TRACE_RETURN(reported("pvm_delmhf", status));
}

PUBLIC void pvmdisplaymhfinfo(char *who, char *text, int tid)
{
    printf("%s t%x: %s\n", who ? who : "", tid, text ? text : "");
    for (int id = 0; id < handler_count; id++) {
        if (handlers[id].function)
            printf("  handler %d: source %#x, tag %d, context %d\n", id, handlers[id].source,
                   handlers[id].tag, handlers[id].context);
    }
    fflush(stdout);
}
