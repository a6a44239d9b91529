/* pvm_packf and pvm_unpackf. A format is checked whole, before any argument is touched. */
#include <stdarg.h>

#include <pvm3.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/in-place.h"
#include "core/pack.h"
#include "public.h"
#include "services/format.h"
#include "services/trace.h"

/* An argument passed by value, narrowed back from the type that the call widened it to. */
union value {
    char as_byte;
    short as_short;
    int as_int;
    long as_long;
    float as_float;
    double as_double;
};

static int amount(int written, va_list *arguments)
{
    return written == FORMAT_ARGUMENT ? va_arg(*arguments, int)
           : written == FORMAT_ABSENT ? 1
                                      : written;
}

static bool is_by_value(const struct conversion *item)
{
    return item->count == FORMAT_ABSENT && item->stride == FORMAT_ABSENT && item->type != PVM_STR &&
           item->type != PVM_CPLX && item->type != PVM_DCPLX;
}

static union value next_value(int type, va_list *arguments)
{
    switch (type) {
    case PVM_BYTE:
        return (union value){.as_byte = (char)va_arg(*arguments, int)};
    case PVM_SHORT:
    case PVM_USHORT:
        return (union value){.as_short = (short)va_arg(*arguments, int)};
    case PVM_LONG:
    case PVM_ULONG:
        return (union value){.as_long = va_arg(*arguments, long)};
    case PVM_FLOAT:
        return (union value){.as_float = (float)va_arg(*arguments, double)};
    case PVM_DOUBLE:
        return (union value){.as_double = va_arg(*arguments, double)};
    default:
        return (union value){.as_int = va_arg(*arguments, int)};
    }
}

static int pack_value(int type, union value value)
{
    /* A value has no place to be left in, so its buffer becomes a raw one. */
    int status = send_buffer && send_buffer->in_place ? in_place_freeze(send_buffer) : PvmOk;
    return status < 0 ? status : pack_current(type, &value, 1, 1);
}

static int convert(bool packing, const struct conversion *item, va_list *arguments)
{
    if (packing && is_by_value(item))
        return pack_value(item->type, next_value(item->type, arguments));
    int count = amount(item->count, arguments), stride = amount(item->stride, arguments);
    void *items = va_arg(*arguments, void *);
    if (item->type == PVM_STR) {
        if (!items)
            return error_because(PvmBadParam, "the string is NULL");
        count = stride = 1;
    }
    return packing ? pack_current(item->type, items, count, stride)
                   : unpack_current(item->type, items, count, stride);
}

static int follow_format(const char *routine, bool packing, const char *format, va_list list)
{
    if (!format || !format_is_valid(format))
        return reported(routine,
                        error_because(PvmBadParam, "cannot read the format \"%s\"", format ?: ""));
    va_list arguments;
    va_copy(arguments, list);
    struct conversion item;
    int status = PvmOk;
    for (enum format_step step; status >= 0 && (step = format_next(&format, &item)) != FORMAT_END;)
        if (step == FORMAT_ITEM)
            status = reported(routine, convert(packing, &item, &arguments));
        else if (packing)
            status = pvm_initsend(va_arg(arguments, int));
        else
            status = reported(routine, error_because(PvmBadParam, "%%+ is only for packing"));
    va_end(arguments);
    return status < 0 ? status : PvmOk;
}

PUBLIC int pvm_vpackf(const char *format, va_list arguments)
{
    TRACE_ENTER(TEV_PACKF, TRACE_STRING(PF, format));
    return TRACE_RETURN(follow_format("pvm_packf", true, format, arguments));
}

PUBLIC int pvm_vunpackf(const char *format, va_list arguments)
{
    TRACE_ENTER(TEV_UNPACKF, TRACE_STRING(PF, format));
    return TRACE_RETURN(follow_format("pvm_unpackf", false, format, arguments));
}

PUBLIC int pvm_packf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int status = pvm_vpackf(format, arguments);
    va_end(arguments);
    return status;
}

PUBLIC int pvm_unpackf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int status = pvm_vunpackf(format, arguments);
    va_end(arguments);
    return status;
}
