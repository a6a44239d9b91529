/* The routines that make, switch, describe and free buffers. */
#include <pvm3.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/in-place.h"
#include "core/protocol.h"
#include "core/queue.h"
#include "core/task.h"
#include "public.h"
#include "services/trace.h"
#include "services/user-trace.h"

static inline int id_of(const struct message *message)
{
    return message ? message->id : 0;
}

static inline int make_buffer(int style, struct message **made)
{
    int encoding = style == PvmDataDefault ? ENCODING_XDR
                   : style == PvmDataTrace ? ENCODING_TRACE
                                           : ENCODING_NATIVE;
    if (encoding == ENCODING_NATIVE && style != PvmDataRaw && style != PvmDataInPlace)
        return PvmBadParam;
    struct message *message = message_new(encoding);
    if (!message)
        return PvmNoMem;
    message->source = task.tid;
    message->in_place = style == PvmDataInPlace;
    int result = style == PvmDataTrace ? trace_user_begin(message) : 0;
    if (result >= 0)
        result = buffer_id(message);
    if (result < 0)
        message_free(message);
    else
        *made = message;
    return result;
}

PUBLIC int pvm_mkbuf(int encoding)
{
    TRACE_ENTER(TEV_MKBUF, TRACE_INT(ME, encoding));
    struct message *made;
    return TRACE_RETURN(reported("pvm_mkbuf", make_buffer(encoding, &made)));
}

PUBLIC int pvm_initsend(int encoding)
{
    TRACE_ENTER(TEV_INITSEND, TRACE_INT(ME, encoding));
    struct message *old = send_buffer;
    int id = make_buffer(encoding, &send_buffer);
    if (id > 0)
        message_free(old);
    return TRACE_RETURN(reported("pvm_initsend", id));
}

PUBLIC int pvm_freebuf(int id)
{
    TRACE_ENTER(TEV_FREEBUF, TRACE_INT(MB, id));
    struct message *message = NULL;
    int status = id ? buffer_find(id, &message) : 0;
    message_free(message);
    return TRACE_RETURN(reported("pvm_freebuf", status));
}

PUBLIC int pvm_getsbuf(void)
{
    TRACE_ENTER(TEV_GETSBUF);
    return TRACE_RETURN(id_of(send_buffer));
}

PUBLIC int pvm_getrbuf(void)
{
    TRACE_ENTER(TEV_GETRBUF);
    return TRACE_RETURN(id_of(receive_buffer));
}

/* Returns the id of the buffer that had the role. */
static int switch_buffer(struct message **role, int id)
{
    struct message *message = NULL;
    int status = id ? buffer_find(id, &message) : 0;
    if (message && message->in_place && role == &receive_buffer)
        status = in_place_freeze(message);
    if (status < 0)
        return status;
    if (message && role == &send_buffer)
        message->cursor = 0; /* as in stock PVM, it is then unpacked from its start again */
    int previous = id_of(*role);
    buffer_set_role(role, message);
    return previous;
}

PUBLIC int pvm_setsbuf(int id)
{
    TRACE_ENTER(TEV_SETSBUF, TRACE_INT(MB, id));
    return TRACE_RETURN(reported("pvm_setsbuf", switch_buffer(&send_buffer, id)));
}

PUBLIC int pvm_setrbuf(int id)
{
    TRACE_ENTER(TEV_SETRBUF, TRACE_INT(MB, id));
    return TRACE_RETURN(reported("pvm_setrbuf", switch_buffer(&receive_buffer, id)));
}

PUBLIC int pvm_bufinfo(int id, int *bytes, int *tag, int *tid)
{
    TRACE_ENTER(TEV_BUFINFO, TRACE_INT(MB, id));
    struct message *message;
    int status = buffer_find(id, &message);
    if (status < 0)
        return TRACE_RETURN(reported("pvm_bufinfo", status));
    if (bytes)
        *bytes = message->length;
    if (tag)
        *tag = message->tag;
    if (tid)
        *tid = message->source;
    return TRACE_RETURN(0, TRACE_INT(MNB, message->length), TRACE_INT(MC, message->tag),
                        TRACE_INT(SRC, message->source));
}

PUBLIC int pvm_getminfo(int id, struct pvmminfo *info)
{
    TRACE_ENTER(TEV_GETMINFO, TRACE_INT(MB, id));
    struct message *message;
    int status = info ? buffer_find(id, &message) : PvmBadParam;
    if (status == 0)
        *info = (struct pvmminfo){
            .len = message->length,
            .ctx = message->context,
            .tag = message->tag,
            .wid = message->wait_id,
            .enc = message->in_place ? ENCODING_IN_PLACE : message->encoding,
            .crc = message->checksum,
            .src = message->source,
            .dst = message->destination,
        };
    return TRACE_RETURN(reported("pvm_getminfo", status));
}

PUBLIC int pvm_setminfo(int id, struct pvmminfo *info)
{
    TRACE_ENTER(TEV_SETMINFO, TRACE_INT(MB, id));
    struct message *message;
    int status = info ? buffer_find(id, &message) : PvmBadParam;
    if (status == 0) {
        if (message->queued)
            queue_drop_indexes();
        message->context = info->ctx;
        message->tag = info->tag;
        message->wait_id = info->wid;
        message->source = info->src;
        message->destination = info->dst;
    }
    return TRACE_RETURN(reported("pvm_setminfo", status));
}

PUBLIC int pvm_getmwid(int id)
{
    TRACE_ENTER(TEV_GETMWID, TRACE_INT(MB, id));
    struct message *message;
    int status = buffer_find(id, &message);
    return TRACE_RETURN(status < 0 ? reported("pvm_getmwid", status) : message->wait_id);
}

PUBLIC int pvm_setmwid(int id, int wait_id)
{
    TRACE_ENTER(TEV_SETMWID, TRACE_INT(MB, id), TRACE_INT(WID, wait_id));
    struct message *message;
    int status = buffer_find(id, &message);
    if (status == 0)
        message->wait_id = wait_id;
    return TRACE_RETURN(reported("pvm_setmwid", status));
}
