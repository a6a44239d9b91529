/* Following the program's calls, to report each one or to add them up. */
#include "services/trace.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/task.h"
#include "linux.h"
#include "services/trace-output.h"
#include "services/trace-settings.h"

enum { EVENT_COUNT = TEV_MAX + 1 };

static struct trace_call current;

/* For PvmTraceTime and PvmTraceCount. */
static struct total {
    int calls;
    long long nanoseconds;
} totals[EVENT_COUNT];

static bool is_summing(void)
{
    return trace_settings(PvmTaskSelf)->option > PvmTraceFull;
}

static void emit_summary(void)
{
    const char *names[EVENT_COUNT];
    int calls[EVENT_COUNT], seconds[EVENT_COUNT], microseconds[EVENT_COUNT], count = 0;
    for (int event = 0; event < EVENT_COUNT; event++) {
        if (totals[event].calls == 0)
            continue;
        names[count] = pvmtevinfo[event].name;
        calls[count] = totals[event].calls;
        seconds[count] = (int)(totals[event].nanoseconds / 1000000000);
        microseconds[count++] = (int)(totals[event].nanoseconds / 1000 % 1000000);
    }
    if (count == 0)
        return;
    if (trace_settings(PvmTaskSelf)->option == PvmTraceTime)
        trace_emit(TEV_TIMING, 0,
                   TRACE_FIELDS(TRACE_INT(VCT, count), TRACE_STRINGS(VID, names, count),
                                TRACE_INTS(TGS, seconds, count),
                                TRACE_INTS(TGU, microseconds, count),
                                TRACE_INTS(PRF, calls, count)));
    else
        trace_emit(TEV_PROFILING, 0,
                   TRACE_FIELDS(TRACE_INT(VCT, count), TRACE_STRINGS(VID, names, count),
                                TRACE_INTS(PRF, calls, count)));
}

static void forget_totals(void)
{
    memset(totals, 0, sizeof totals);
}

static void send_what_is_left(void)
{
    if (task.tid > 0 && task.trace.tid > 0)
        emit_summary();
    forget_totals();
    trace_flush();
}

TASK_HOOKS(.leaving = send_what_is_left, .left = forget_totals)

/* Many programs end without pvm_exit. */
static void send_what_is_left_at_exit(void)
{
    static bool registered;
    if (!registered)
        registered = atexit(send_what_is_left) == 0;
}

static void log_call(const char *phase, const struct trace_field *field)
{
    char text[400] = "";
    for (size_t used = 0; field->type != TEV_DATA_NULL; field++, used = strlen(text)) {
        const char *name = pvmtevdidlist[field->id].did;
        if (field->type == TEV_DATA_STRING)
            snprintf(text + used, sizeof text - used, " %s=\"%s\"", name,
                     field->data ? (const char *)field->data : "");
        else if (field->type == TEV_DATA_INT)
            snprintf(text + used, sizeof text - used, " %s=%ld", name, field->number);
    }
    error_print("%s %s%s", pvmtevinfo[current.event].name, phase, text);
}

bool trace_enter(int event, const struct trace_field *fields)
{
    if (current.open)
        return false;
    current = (struct trace_call){.open = true, .event = event, .entered_at = clock_now()};
    trace_start();
    if (pvmdebmask)
        log_call("called", fields);
    if (trace_wants(event)) {
        send_what_is_left_at_exit();
        if (is_summing())
            totals[event].calls++;
        else
            trace_emit(event, TEV_EVENT_ENTRY, fields);
    }
    return true;
}

void trace_leave(const struct trace_field *fields)
{
    if (pvmdebmask)
        log_call("returned", fields);
    if (trace_wants(current.event)) {
        if (is_summing())
            totals[current.event].nanoseconds += clock_now() - current.entered_at;
        else
            trace_emit(current.event, TEV_EVENT_EXIT, fields);
    }
    current.open = false;
}

struct trace_call trace_suspend(void)
{
    struct trace_call call = current;
    current.open = false;
    return call;
}

void trace_resume(struct trace_call call)
{
    current = call;
}
