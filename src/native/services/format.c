#include "services/format.h"

#include <limits.h>
#include <string.h>

#include <pvm3.h>

/* Returns false for a number too large for an int. */
static bool read_amount(const char **cursor, int *amount)
{
    *amount = FORMAT_ABSENT;
    if (**cursor == '*') {
        ++*cursor;
        *amount = FORMAT_ARGUMENT;
        return true;
    }
    for (long long value = 0; **cursor >= '0' && **cursor <= '9'; ++*cursor) {
        value = value * 10 + (**cursor - '0');
        if (value > INT_MAX)
            return false;
        *amount = (int)value;
    }
    return true;
}

static int type_named(char letter, const char *modifiers, size_t modifier_count)
{
    bool is_short = memchr(modifiers, 'h', modifier_count);
    bool is_long = memchr(modifiers, 'l', modifier_count);
    bool is_unsigned = memchr(modifiers, 'u', modifier_count);
    switch (letter) {
    case 'c':
        return PVM_BYTE;
    case 's':
        return PVM_STR;
    case 'f':
        return is_long ? PVM_DOUBLE : PVM_FLOAT;
    case 'x':
        return is_long ? PVM_DCPLX : PVM_CPLX;
    case 'd':
        if (is_long)
            return is_unsigned ? PVM_ULONG : PVM_LONG;
        if (is_short)
            return is_unsigned ? PVM_USHORT : PVM_SHORT;
        return is_unsigned ? PVM_UINT : PVM_INT;
    default:
        return -1;
    }
}

enum format_step format_next(const char **cursor, struct conversion *conversion)
{
    const char *next = strchr(*cursor, '%');
    if (!next)
        return FORMAT_END;
    if (*++next == '+') {
        *cursor = next + 1;
        return FORMAT_INITSEND;
    }
    if (!read_amount(&next, &conversion->count))
        return FORMAT_INVALID;
    conversion->stride = FORMAT_ABSENT;
    if (*next == '.') {
        next++;
        if (!read_amount(&next, &conversion->stride))
            return FORMAT_INVALID;
    }
    size_t modifier_count = strspn(next, "hlu");
    conversion->type = type_named(next[modifier_count], next, modifier_count);
    if (conversion->type < 0)
        return FORMAT_INVALID;
    *cursor = next + modifier_count + 1;
    return FORMAT_ITEM;
}

bool format_is_valid(const char *format)
{
    struct conversion conversion;
    enum format_step step;
    do
        step = format_next(&format, &conversion);
    while (step == FORMAT_INITSEND || step == FORMAT_ITEM);
    return step == FORMAT_END;
}
