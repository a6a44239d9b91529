#include "services/user-trace.h"

#include <string.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/protocol.h"
#include "services/trace-output.h"
#include "services/trace-settings.h"

static const int trace_types[] = {
    [PVM_BYTE] = TEV_DATA_BYTE,   [PVM_SHORT] = TEV_DATA_SHORT, [PVM_INT] = TEV_DATA_INT,
    [PVM_FLOAT] = TEV_DATA_FLOAT, [PVM_CPLX] = TEV_DATA_CPLX,   [PVM_DOUBLE] = TEV_DATA_DOUBLE,
    [PVM_DCPLX] = TEV_DATA_DCPLX, [PVM_LONG] = TEV_DATA_LONG,   [PVM_USHORT] = TEV_DATA_USHORT,
    [PVM_UINT] = TEV_DATA_UINT,   [PVM_ULONG] = TEV_DATA_ULONG,
};

int trace_user_begin(struct message *event)
{
    struct timeval now;
    gettimeofday(&now, NULL);
    message_put_ints(event, (int[]){TEV_MARK_USER_EVENT_RECORD, TEV_USER_DEFINED}, 2);
    message_put_string(event, pvmtevinfo[TEV_USER_DEFINED].name);
    return message_put_ints(event, (int[]){(int)now.tv_sec, (int)now.tv_usec}, 2);
}

int trace_user_pack(struct message *event, int type, const void *items, int count, int stride)
{
    if (type == PVM_STR)
        return trace_user_pack(event, PVM_BYTE, items, (int)strlen(items), 1);
    if (count == 1)
        message_put_int(event, trace_types[type]);
    else
        message_put_ints(event, (int[]){trace_types[type] | TEV_DATA_ARRAY, count}, 2);
    return message_put(event, type, items, count, stride);
}

int trace_user_send(struct message *event)
{
    if (event->encoding != ENCODING_TRACE)
        return error_because(PvmBadParam, "a trace event must be packed with PvmDataTrace");
    if (!trace_wants(TEV_USER_DEFINED))
        return PvmOk;
    struct message *closed = message_new(ENCODING_XDR);
    message_put_bytes(closed, event->data, (int)event->length);
    message_put_int(closed, TEV_MARK_USER_EVENT_RECORD_END);
    int status = trace_send(closed);
    message_free(closed);
    return status;
}
