/* Where the output and the trace events of this task, and of its future children, go. */
#ifndef PVM_SERVICES_SINKS_H
#define PVM_SERVICES_SINKS_H

#include "core/message.h"
#include "core/task.h"

enum sink_kind { SINK_OUTPUT, SINK_TRACE };

/* These need an enrolled task. */
struct sink *own_sink(enum sink_kind kind);
struct sink *child_sink(enum sink_kind kind);

/* Changes this task's sink, and its children's with it, and tells the daemon. */
int sink_redirect(enum sink_kind kind, struct sink sink);

void sink_put(struct message *message, struct sink sink);
struct sink sink_get(struct message *message);

#endif
