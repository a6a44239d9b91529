/* Encoding trace events and sending them to the sink, singly or in batches. */
#ifndef PVM_SERVICES_TRACE_OUTPUT_H
#define PVM_SERVICES_TRACE_OUTPUT_H

#include "core/message.h"
#include "services/trace.h"

/* The events' names, by number. Tracers link to this table. */
extern struct Pvmtevinfo pvmtevinfo[];
extern struct Pvmtevdid pvmtevdidlist[];

/* `phase` is TEV_EVENT_ENTRY, TEV_EVENT_EXIT or 0. */
void trace_emit(int event, int phase, const struct trace_field *fields);

/* Sends a message to the sink, after any batch. */
int trace_send(struct message *message);

void trace_flush(void);

#endif
