#include "groups/longs.h"

#include <pvm3.h>
#include <pvmproto.h>

#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"

static bool host_has_our_format(int host)
{
    if (host == tid_host(task.tid))
        return task.daemon_signature == ENCODING_NATIVE;
    struct message *reply;
    if (request(TM_CONFIG, request_new(), &reply) < 0)
        return false;
    bool same = false;
    int hosts = message_get_count(reply, 20);
    message_get_int(reply);
    while (hosts-- > 0) {
        int tid = message_get_int(reply);
        message_get_string(reply); /* name */
        message_get_string(reply); /* architecture */
        message_get_int(reply);    /* speed */
        same |= message_get_int(reply) == ENCODING_NATIVE && tid == host;
    }
    message_free(reply);
    return same;
}

/* Stock PVM loses the sign of a default-encoded long, so negative ones go raw where they can. */
int longs_encoding(const long *values, int count, int tid)
{
    bool negative = false, wide = false;
    for (int i = 0; i < count; i++) {
        negative |= values[i] < 0;
        wide |= values[i] != (int32_t)values[i];
    }
    return wide || (negative && host_has_our_format(tid_host(tid))) ? ENCODING_NATIVE
                                                                    : ENCODING_XDR;
}

int longs_get(struct message *message, long *values, int count)
{
    if (message->encoding == ENCODING_XDR || message->encoding == ENCODING_NATIVE)
        return message_get(message, PVM_LONG, values, count, 1);
    int size = 1 << (message->encoding >> 10 & 7), order = message->encoding >> 13 & 3;
    if (size < 4 || size > 8 || (order != 0 && order != 3))
        return PvmBadMsg;
    for (int i = 0; i < count; i++) {
        unsigned char bytes[8];
        if (message_get_bytes(message, bytes, size) < 0)
            return message_error(message);
        uint64_t bits = 0;
        for (int at = 0; at < size; at++)
            bits = bits << 8 | bytes[order ? at : size - 1 - at];
        int64_t value = size == 4 ? (int32_t)bits : (int64_t)bits;
        values[i] = value;
        if (values[i] != value)
            return PvmOverflow;
    }
    return PvmOk;
}
