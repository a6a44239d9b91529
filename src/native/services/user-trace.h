/* A program's own trace events: PvmDataTrace buffers, sent to PVM_TRACE_TID. */
#ifndef PVM_SERVICES_USER_TRACE_H
#define PVM_SERVICES_USER_TRACE_H

#include "core/message.h"

/* Each returns 0 or an error. */
int trace_user_begin(struct message *event);

/* For PVM_STR, `items` is the text. */
int trace_user_pack(struct message *event, int type, const void *items, int count, int stride);

/* Does nothing unless TEV_USER_DEFINED is being traced. The buffer is left as it is. */
int trace_user_send(struct message *event);

#endif
