#include "services/trace-settings.h"

#include <stdlib.h>
#include <string.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/handler.h"
#include "core/task.h"
#include "public.h"
#include "services/mailbox.h"
#include "services/sinks.h"

enum { MASK_BITS = 0xf, MASK_BASE = '@' };

PUBLIC int pvmdebmask;

/* Set until the first call has looked at the environment. */
bool trace_armed = true;

PUBLIC struct inheritance pvmctrc;
_Static_assert(sizeof pvmctrc == sizeof(struct Pvmtracer), "the two have one layout");

static struct trace_settings own_settings;

void trace_mask_copy(Pvmtmask mask, const char *text)
{
    size_t length = strnlen(text, TEV_MASK_LENGTH - 1);
    for (size_t i = 0; i < TEV_MASK_LENGTH - 1; i++)
        mask[i] = (char)(MASK_BASE | (i < length ? text[i] & MASK_BITS : 0));
    mask[TEV_MASK_LENGTH - 1] = '\0';
}

static void adopt(struct trace_settings *target, const char *mask, int batch_bytes, int option)
{
    trace_mask_copy(target->mask, mask);
    target->batch_bytes = batch_bytes > 0 ? batch_bytes : 0;
    target->option = option == PvmTraceTime || option == PvmTraceCount ? option : PvmTraceFull;
}

static int number_in(const char *variable)
{
    return (int)strtol(getenv(variable) ?: "0", NULL, 0);
}

struct trace_settings *trace_settings(int who)
{
    static bool inherited;
    if (!inherited) {
        inherited = true;
        adopt(&own_settings, getenv("PVMTMASK") ?: "", number_in("PVMTRCBUF"),
              number_in("PVMTRCOPT"));
        pvmctrc.settings = own_settings;
        pvmdebmask |= number_in("PVMTASKDEBUG");
    }
    return who == PvmTaskSelf ? &own_settings : &pvmctrc.settings;
}

static bool has_events(void)
{
    return strspn(trace_settings(PvmTaskSelf)->mask, "@") < TEV_MASK_LENGTH - 1;
}

static bool has_sink(void)
{
    return task.tid > 0 && task.trace.tid > 0 && task.trace.tid != task.tid;
}

bool trace_wants(int event)
{
    const char *mask = trace_settings(PvmTaskSelf)->mask;
    return has_sink() && TEV_MASK_CHECK(mask, event);
}

void trace_rearm(void)
{
    trace_armed = (has_events() && has_sink()) || pvmdebmask;
}

void trace_start(void)
{
    static bool started;
    if (started)
        return;
    started = true;
    if (has_events())
        task_enrol();
    trace_rearm();
}

/* Takes a tracer's mask, batch size and option, for this task and its children alike. */
static bool adopt_from(struct message *message)
{
    const char *mask = message_get_string(message);
    int batch_bytes = message_get_int(message), option = message_get_int(message);
    if (message_error(message))
        return false;
    adopt(trace_settings(PvmTaskSelf), mask, batch_bytes, option);
    pvmctrc.settings = own_settings;
    return true;
}

/* A task started by hand has a sink only if a tracer is registered, whose entry has the rest. */
static void follow_registered_tracer(void)
{
    struct message *entry;
    if (task.parent == 0 && has_sink() && mailbox_get(PVMTRACERCLASS, 0, 0, &entry) >= 0) {
        struct sink sink = sink_get(entry);
        message_get_ints(entry, (int[2]){0}, 2); /* its output context and tag */
        if (memcmp(&sink, &task.trace, sizeof sink) == 0)
            adopt_from(entry);
        message_free(entry);
    }
    trace_rearm();
}

TASK_HOOKS(.enrolled = follow_registered_tracer, .left = trace_rearm)

/* A tracer can attach to a running task, and change its settings, with these four messages. */

static void take_tracer(struct message *message)
{
    struct sink trace = sink_get(message), output = sink_get(message);
    if (!adopt_from(message))
        return;
    if (trace.tid != 0)
        sink_redirect(SINK_TRACE, trace);
    if (output.tid != 0)
        sink_redirect(SINK_OUTPUT, output);
    trace_rearm();
}

static void take_mask(struct message *message)
{
    const char *mask = message_get_string(message);
    if (!message_error(message))
        trace_mask_copy(trace_settings(PvmTaskSelf)->mask, mask);
    trace_rearm();
}

static void take_batch_bytes(struct message *message)
{
    struct trace_settings *own = trace_settings(PvmTaskSelf);
    adopt(own, own->mask, message_get_int(message), own->option);
}

static void take_option(struct message *message)
{
    struct trace_settings *own = trace_settings(PvmTaskSelf);
    adopt(own, own->mask, own->batch_bytes, message_get_int(message));
}

__attribute__((constructor(101))) static void listen_for_tracers(void)
{
    control_handle(TC_SETTRACE, take_tracer);
    control_handle(TC_SETTMASK, take_mask);
    control_handle(TC_SETTRCBUF, take_batch_bytes);
    control_handle(TC_SETTRCOPT, take_option);
}

/* Enrolling comes first, because it may replace the masks with a tracer's. */
static int check_mask_call(int who, const char *mask)
{
    return mask && (who == PvmTaskSelf || who == PvmTaskChild) ? task_enrol() : PvmBadParam;
}

PUBLIC int pvm_gettmask(int who, char *mask)
{
    TRACE_ENTER(TEV_GETTMASK, TRACE_INT(TMW, who));
    int status = check_mask_call(who, mask);
    if (status >= 0)
        memcpy(mask, trace_settings(who)->mask, TEV_MASK_LENGTH);
    return reported(__func__, TRACE_RETURN(status));
}

PUBLIC int pvm_settmask(int who, char *mask)
{
    TRACE_ENTER(TEV_SETTMASK, TRACE_INT(TMW, who));
    int status = check_mask_call(who, mask);
    if (status >= 0) {
        trace_mask_copy(trace_settings(who)->mask, mask);
        trace_rearm();
    }
    return reported(__func__, TRACE_RETURN(status));
}
