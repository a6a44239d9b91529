/* What is traced, and how, in this task and in its future children. */
#ifndef PVM_SERVICES_TRACE_SETTINGS_H
#define PVM_SERVICES_TRACE_SETTINGS_H

#include "core/task.h"
#include "services/trace.h"

struct trace_settings {
    int batch_bytes; /* 0 sends each event at once */
    int option;      /* PvmTraceFull, PvmTraceTime or PvmTraceCount */
    Pvmtmask mask;
};

/* What children inherit. Resource managers link to it, and read it as a struct Pvmtracer. */
extern struct inheritance {
    struct sink trace, output;
    struct trace_settings settings;
} pvmctrc;

/* PvmDebugMask. Any bit logs each call on stderr. */
extern int pvmdebmask;

/* `who` is PvmTaskSelf or PvmTaskChild. */
struct trace_settings *trace_settings(int who);

/* Makes a well-formed mask of any text. */
void trace_mask_copy(Pvmtmask mask, const char *text);

/* Whether the event is in the mask, and there is another task to tell. */
bool trace_wants(int event);

/* Brings trace_armed up to date with the settings and the sink. */
void trace_rearm(void);

/* Enrols a task that was spawned to be traced, so that its first call is not missed. */
void trace_start(void);

#endif
