/* pvm_send, pvm_mcast and pvm_psend. */
#include <pvm3.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/protocol.h"
#include "core/send.h"
#include "core/storage.h"
#include "core/task.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"
#include "services/user-trace.h"

/* Where a program sends its own trace events. */
enum { TRACE_TID = -1111, TRACE_TAG = -2222 };

static inline int check_tid(int tid)
{
    if (tid_is_task(tid) || task.reserved_tids)
        return 0;
    return error_because(PvmBadParam, "%d (%#x) is not a task's tid", tid, tid);
}

static inline int check_tag(int tag)
{
    if (tag >= 0 || task.reserved_tids)
        return 0;
    return error_because(PvmBadParam, "the tag %d is negative", tag);
}

/* The one place where the program sends to one task. */
static inline int send_checked(struct message *message, int tid, int tag)
{
    int status = task_enrol();
    if (status < 0 || (status = check_tid(tid)) < 0 || (status = check_tag(tag)) < 0)
        return status;
    if (!message)
        return PvmNoBuf;
    if (!message->queued) {
        message->destination = tid;
        message->context = task.context;
        message->tag = tag;
    }
    return send_message(message, tid, task.context, tag);
}

PUBLIC int pvm_send(int tid, int tag)
{
    TRACE_ENTER(TEV_SEND, TRACE_INT(DST, tid), TRACE_INT(MC, tag), TRACE_INT(MCX, task.context));
    bool is_event = tid == TRACE_TID && tag == TRACE_TAG && send_buffer;
    int status = is_event ? trace_user_send(send_buffer) : send_checked(send_buffer, tid, tag);
    return TRACE_RETURN(reported("pvm_send", status),
                        TRACE_INT(MNB, send_buffer ? (int)send_buffer->length : -1));
}

static int multicast_checked(const int *tids, int count, int tag)
{
    int status = task_enrol();
    if (status < 0 || (status = check_tag(tag)) < 0)
        return status;
    if (count < 0 || (count && !tids))
        return PvmBadParam;
    for (int i = 0; i < count; i++) {
        if ((status = check_tid(tids[i])) < 0)
            return status;
    }
    return send_buffer ? send_multicast(send_buffer, tids, count, task.context, tag) : PvmNoBuf;
}

PUBLIC int pvm_mcast(int *tids, int count, int tag)
{
    TRACE_ENTER(TEV_MCAST, TRACE_INTS(MDL, tids, tids && count > 0 ? count : 0), TRACE_INT(MC, tag),
                TRACE_INT(MCX, task.context));
    return TRACE_RETURN(reported("pvm_mcast", multicast_checked(tids, count, tag)),
                        TRACE_INT(MNB, send_buffer ? (int)send_buffer->length : -1));
}

static int send_array(int tid, int tag, const void *items, int count, int type)
{
    uint64_t bytes = (uint64_t)count * type_size(type == PVM_STR ? PVM_BYTE : type);
    if (count < 0 || (count && !items) || (type != PVM_STR && !type_size(type)))
        return PvmBadParam;
    if (bytes > MAX_BODY_BYTES)
        return error_because(PvmOutOfRes, "a message holds at most %d bytes", MAX_BODY_BYTES);
    struct message message;
    message_wrap(&message, ENCODING_NATIVE, items, bytes);
    if (observing_types())
        observe_packed(&message, type == PVM_STR ? PVM_BYTE : type, 0, bytes);
    return send_checked(&message, tid, tag);
}

PUBLIC int pvm_psend(int tid, int tag, void *items, int count, int type)
{
    TRACE_ENTER(TEV_PSEND, TRACE_INT(DST, tid), TRACE_INT(MC, tag), TRACE_INT(MCX, task.context),
                TRACE_ADDRESS(PDA, items), TRACE_INT(PC, count), TRACE_INT(PDT, type));
    return TRACE_RETURN(reported("pvm_psend", send_array(tid, tag, items, count, type)));
}
