/* pvm_getopt and pvm_setopt. */
#include <limits.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/task.h"
#include "public.h"
#include "services/catchout.h"
#include "services/reset.h"
#include "services/sinks.h"
#include "services/trace-output.h"
#include "services/trace-settings.h"
#include "services/trace.h"

enum { DEFAULT_FRAGMENT = 4080, SMALLEST_FRAGMENT = 52, LARGEST_FRAGMENT = 1 << 20 };

/* Messages travel whole, so the fragment size is only remembered. */
static int fragment_size = DEFAULT_FRAGMENT;

/* PvmPollTime is in microseconds. It is kept aside while PvmPollConstant polls without limit. */
static int poll_type = PvmPollSleep, suspended_poll_time;

static int *poll_time(void)
{
    return poll_type == PvmPollSleep ? &task.spin_microseconds : &suspended_poll_time;
}

/* An option that is an int in memory, and the values that it takes. */
struct setting {
    int *value;
    int lowest, highest;
};

static struct setting setting_for(int what)
{
    switch (what) {
    case PvmRoute:
        return (struct setting){&task.route_policy, PvmDontRoute, PvmRouteDirect};
    case PvmDebugMask:
        return (struct setting){&pvmdebmask, INT_MIN, INT_MAX};
    case PvmAutoErr:
        return (struct setting){&task.auto_error, INT_MIN, INT_MAX};
    case PvmResvTids:
        return (struct setting){&task.reserved_tids, INT_MIN, INT_MAX};
    case PvmShowTids:
        return (struct setting){&catchout_shows_tids, INT_MIN, INT_MAX};
    case PvmFragSize:
        return (struct setting){&fragment_size, SMALLEST_FRAGMENT, LARGEST_FRAGMENT};
    case PvmPollType:
        return (struct setting){&poll_type, PvmPollConstant, PvmPollSleep};
    case PvmPollTime:
        return (struct setting){poll_time(), 0, INT_MAX};
    case PvmTraceBuffer:
        return (struct setting){&trace_settings(PvmTaskChild)->batch_bytes, 0, INT_MAX};
    case PvmSelfTraceBuffer:
        return (struct setting){&trace_settings(PvmTaskSelf)->batch_bytes, 0, INT_MAX};
    case PvmTraceOptions:
        return (struct setting){&trace_settings(PvmTaskChild)->option, 0, PvmTraceCount};
    case PvmSelfTraceOptions:
        return (struct setting){&trace_settings(PvmTaskSelf)->option, 0, PvmTraceCount};
    default:
        return (struct setting){0};
    }
}

enum sink_field { SINK_TID, SINK_CONTEXT, SINK_TAG };

/* An option that is one field of a sink. */
static const struct sink_option {
    int what;
    bool own;
    enum sink_kind kind;
    enum sink_field field;
} sink_options[] = {
    {PvmOutputTid, false, SINK_OUTPUT, SINK_TID},
    {PvmOutputContext, false, SINK_OUTPUT, SINK_CONTEXT},
    {PvmOutputCode, false, SINK_OUTPUT, SINK_TAG},
    {PvmTraceTid, false, SINK_TRACE, SINK_TID},
    {PvmTraceContext, false, SINK_TRACE, SINK_CONTEXT},
    {PvmTraceCode, false, SINK_TRACE, SINK_TAG},
    {PvmSelfOutputTid, true, SINK_OUTPUT, SINK_TID},
    {PvmSelfOutputContext, true, SINK_OUTPUT, SINK_CONTEXT},
    {PvmSelfOutputCode, true, SINK_OUTPUT, SINK_TAG},
    {PvmSelfTraceTid, true, SINK_TRACE, SINK_TID},
    {PvmSelfTraceContext, true, SINK_TRACE, SINK_CONTEXT},
    {PvmSelfTraceCode, true, SINK_TRACE, SINK_TAG},
};

static const struct sink_option *sink_option_for(int what)
{
    for (size_t i = 0; i < sizeof sink_options / sizeof *sink_options; i++)
        if (sink_options[i].what == what)
            return &sink_options[i];
    return NULL;
}

static struct sink *sink_of(const struct sink_option *option)
{
    return option->own ? own_sink(option->kind) : child_sink(option->kind);
}

static int *field_of(struct sink *sink, enum sink_field field)
{
    return field == SINK_TID ? &sink->tid : field == SINK_TAG ? &sink->tag : &sink->context;
}

static int set_sink_field(const struct sink_option *option, int value)
{
    bool is_tid = option->field == SINK_TID;
    /* A negative tid turns a sink off, whatever a registered tracer would supply. */
    if (is_tid && value > 0 && !tid_is_task(value))
        return error_because(PvmBadParam, "%d is not a task's tid", value);
    struct sink sink = *sink_of(option);
    *field_of(&sink, option->field) = value;
    if (option->own)
        return sink_redirect(option->kind, sink);
    /* Putting back an inherited collector puts back the tag that it listens to. */
    bool inherited = is_tid && value > 0 && value == own_sink(option->kind)->tid;
    *child_sink(option->kind) = inherited ? *own_sink(option->kind) : sink;
    return PvmOk;
}

/* A value can be negative, so it is kept apart from the status. */
static int get_option(int what, int *value)
{
    const struct sink_option *option = sink_option_for(what);
    const int *setting = setting_for(what).value;
    int status = option ? task_enrol() : PvmOk;
    if (option)
        *value = *field_of(sink_of(option), option->field);
    else if (setting)
        *value = *setting;
    else if (what == PvmNoReset)
        *value = reset_spares_self();
    else
        return error_because(PvmBadParam, "there is no option %d", what);
    return status;
}

static int set_option(int what, int value)
{
    const struct sink_option *option = sink_option_for(what);
    if (option)
        return set_sink_field(option, value);
    if (what == PvmNoReset)
        return reset_spare_self(value);
    struct setting setting = setting_for(what);
    if (value < setting.lowest || value > setting.highest)
        return error_because(PvmBadParam, "option %d takes %d to %d, not %d", what, setting.lowest,
                             setting.highest, value);
    int microseconds = *poll_time();
    *setting.value = value;
    if (what == PvmPollType) {
        task.spin_microseconds = INT_MAX;
        *poll_time() = microseconds;
    }
    if (what == PvmSelfTraceBuffer)
        trace_flush();
    trace_rearm();
    return PvmOk;
}

PUBLIC int pvm_getopt(int what)
{
    TRACE_ENTER(TEV_GETOPT, TRACE_INT(OPT, what));
    int value = 0, status = get_option(what, &value);
    TRACE_LEAVE(TRACE_INT(OPV, status < 0 ? status : value));
    return status < 0 ? reported(__func__, status) : value;
}

PUBLIC int pvm_setopt(int what, int val)
{
    TRACE_ENTER(TEV_SETOPT, TRACE_INT(OPT, what), TRACE_INT(OPV, val));
    int old = 0, status = get_option(what, &old);
    if (status >= 0)
        status = set_option(what, val);
    TRACE_LEAVE(TRACE_INT(OPV, status < 0 ? status : old));
    return status < 0 ? reported(__func__, status) : old;
}

/* PVM 3.2's names for two of the options. */

PUBLIC int pvm_advise(int route)
{
    return reported(__func__, set_option(PvmRoute, route));
}

PUBLIC int pvm_serror(int set)
{
    enum { ABORT_ON_ERROR = 3 };
    if (set < 0 || set > ABORT_ON_ERROR)
        return reported(__func__, PvmBadParam);
    return pvm_setopt(PvmAutoErr, set);
}
