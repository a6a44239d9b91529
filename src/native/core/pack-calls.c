/* pvm_pk* and pvm_upk*. */
#include <pvm3.h>
#include <string.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/in-place.h"
#include "core/pack.h"
#include "core/protocol.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"
#include "services/user-trace.h"

static HOT_INLINE int pack_unobserved(int type, const void *items, int count, int stride)
{
    struct message *buffer = send_buffer;
    if (!buffer)
        return PvmNoBuf;
    if (buffer->in_place)
        return in_place_add(buffer, type, items, count, stride);
    if (buffer->encoding == ENCODING_TRACE)
        return trace_user_pack(buffer, type, items, count, stride);
    return type == PVM_STR ? pack_string(buffer, items)
                           : pack_items(buffer, type, items, count, stride);
}

OUT_OF_LINE static int pack_observed(int type, const void *items, int count, int stride)
{
    size_t start = send_buffer->length;
    int status = pack_unobserved(type, items, count, stride);
    if (send_buffer->encoding != ENCODING_TRACE)
        observe_packed(send_buffer, type, start, send_buffer->length);
    return status;
}

/* The one place where the program packs. For PVM_STR, `items` is the text. */
HOT_INLINE int pack_current(int type, const void *items, int count, int stride)
{
    return observing_types() && send_buffer ? pack_observed(type, items, count, stride)
                                            : pack_unobserved(type, items, count, stride);
}

static int unpack_text(char *text)
{
    const char *bytes;
    size_t size;
    int status = text ? unpack_string(receive_buffer, &bytes, &size) : PvmBadParam;
    if (status == 0)
        memcpy(text, size ? bytes : "", size ? size : 1);
    return status;
}

static HOT_INLINE int unpack_unobserved(int type, void *items, int count, int stride)
{
    return type == PVM_STR ? unpack_text(items)
                           : unpack_items(receive_buffer, type, items, count, stride);
}

/* A call that finds too little left has still asked for the wrong type. */
OUT_OF_LINE static int unpack_observed(int type, void *items, int count, int stride)
{
    size_t start = receive_buffer->cursor;
    int status = unpack_unobserved(type, items, count, stride);
    bool fell_short = status == PvmNoData && type != PVM_STR;
    observe_unpacked(receive_buffer, type, start,
                     fell_short ? receive_buffer->length : receive_buffer->cursor);
    return status;
}

/* The one place where the program unpacks. */
HOT_INLINE int unpack_current(int type, void *items, int count, int stride)
{
    if (!receive_buffer)
        return PvmNoBuf;
    return observing_types() ? unpack_observed(type, items, count, stride)
                             : unpack_unobserved(type, items, count, stride);
}

#define ROUTINE(name, event, action, item, type)                                  \
    PUBLIC int name(item *items, int count, int stride)                           \
    {                                                                             \
        TRACE_ENTER(event, TRACE_ADDRESS(PDA, items), TRACE_INT(PC, count),       \
                    TRACE_INT(PSD, stride));                                      \
        return TRACE_RETURN(reported(#name, action(type, items, count, stride))); \
    }

#define PACK_AND_UNPACK(name, NAME, item)                               \
    ROUTINE(pvm_pk##name, TEV_PK##NAME, pack_current, item, PVM_##NAME) \
    ROUTINE(pvm_upk##name, TEV_UPK##NAME, unpack_current, item, PVM_##NAME)

PACK_AND_UNPACK(byte, BYTE, char)
PACK_AND_UNPACK(short, SHORT, short)
PACK_AND_UNPACK(ushort, USHORT, unsigned short)
PACK_AND_UNPACK(int, INT, int)
PACK_AND_UNPACK(uint, UINT, unsigned int)
PACK_AND_UNPACK(long, LONG, long)
PACK_AND_UNPACK(ulong, ULONG, unsigned long)
PACK_AND_UNPACK(float, FLOAT, float)
PACK_AND_UNPACK(cplx, CPLX, float)
PACK_AND_UNPACK(double, DOUBLE, double)
PACK_AND_UNPACK(dcplx, DCPLX, double)

PUBLIC int pvm_pkstr(char *text)
{
    TRACE_ENTER(TEV_PKSTR, TRACE_STRING(PSG, text ? text : ""));
    int status =
        text ? pack_current(PVM_STR, text, 1, 1) : error_because(PvmBadParam, "the string is NULL");
    return TRACE_RETURN(reported("pvm_pkstr", status));
}

PUBLIC int pvm_upkstr(char *text)
{
    TRACE_ENTER(TEV_UPKSTR, TRACE_ADDRESS(PDA, text));
    return TRACE_RETURN(reported("pvm_upkstr", unpack_current(PVM_STR, text, 1, 1)));
}
