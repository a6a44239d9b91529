#include "core/pack.h"

#include <limits.h>
#include <pvm3.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/storage.h"
#include "core/swap.h"

/* An item is one or two words. In XDR a short or a long becomes a 4-byte word. */
struct shape {
    unsigned char word, words;
    bool resized;
};

static const struct shape shapes[] = {
    [PVM_BYTE] = {1, 1, false},
    [PVM_SHORT] = {sizeof(short), 1, true},
    [PVM_USHORT] = {sizeof(short), 1, true},
    [PVM_INT] = {4, 1, false},
    [PVM_UINT] = {4, 1, false},
    [PVM_LONG] = {sizeof(long), 1, true},
    [PVM_ULONG] = {sizeof(long), 1, true},
    [PVM_FLOAT] = {4, 1, false},
    [PVM_CPLX] = {4, 2, false},
    [PVM_DOUBLE] = {8, 1, false},
    [PVM_DCPLX] = {8, 2, false},
};

size_t type_size(int type)
{
    if (type < PVM_BYTE || type > PVM_ULONG)
        return 0;
    return shapes[type].word * shapes[type].words;
}

static inline bool is_xdr(const struct message *message)
{
    return message->encoding == ENCODING_XDR || message->encoding == ENCODING_TRACE;
}

size_t packed_size(const struct message *message, int type)
{
    return is_xdr(message) && shapes[type].resized ? 4 : type_size(type);
}

static inline int check(const struct message *message, int type, const void *items, int count)
{
    if (count < 0 || !type_size(type) || (count && !items))
        return PvmBadParam;
    if (is_xdr(message) || message->encoding == ENCODING_NATIVE || type == PVM_BYTE)
        return 0;
    return error_because(PvmBadMsg,
                         "raw data in another machine's format (%#x, here %#x); send it with "
                         "PvmDataDefault",
                         message->encoding, ENCODING_NATIVE);
}

/* Copies items that keep their size, `step` bytes apart on each side. */
static inline void copy_items(unsigned char *to, ptrdiff_t to_step, const unsigned char *from,
                              ptrdiff_t from_step, size_t count, int type, bool swapped)
{
    const size_t size = type_size(type), word = shapes[type].word;
    swapped = swapped && word > 1;
    if (count > 1 && to_step == (ptrdiff_t)size && from_step == (ptrdiff_t)size) {
        if (swapped)
            swap_words(to, from, count * size, word);
        else
            memcpy(to, from, count * size);
        return;
    }
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        for (size_t at = 0; swapped && at < size; at += word)
            swap_word(to + i * to_step + at, from + i * from_step + at, word);
        if (!swapped)
            memcpy(to + i * to_step, from + i * from_step, size);
    }
}

/* Shorts of both kinds are sign-extended, as stock PVM does. */
static int narrow_to_xdr(unsigned char *to, const unsigned char *from, ptrdiff_t step, size_t count,
                         int type)
{
    int status = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        short half;
        long value;
        if (type == PVM_SHORT || type == PVM_USHORT) {
            memcpy(&half, from + i * step, sizeof half);
            value = half;
        } else {
            memcpy(&value, from + i * step, sizeof value);
            bool fits = type == PVM_LONG ? value == (int32_t)value
                                         : (unsigned long)value == (uint32_t)value;
            if (!fits && status == 0)
                status = error_because(PvmOverflow,
                                       "%#lx does not fit the 4 bytes that PvmDataDefault gives a "
                                       "long; use PvmDataRaw",
                                       value);
        }
        store_big_endian(to + 4 * i, value);
    }
    return status;
}

static void widen_from_xdr(unsigned char *to, ptrdiff_t step, const unsigned char *from,
                           size_t count, int type)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        uint32_t word = load_big_endian(from + 4 * i);
        if (type == PVM_LONG)
            memcpy(to + i * step, &(long){(int32_t)word}, sizeof(long));
        else if (type == PVM_ULONG)
            memcpy(to + i * step, &(unsigned long){word}, sizeof(long));
        else
            memcpy(to + i * step, &(unsigned short){word}, sizeof(short));
    }
}

__attribute__((noinline)) static int pack_any(struct message *message, int type, const void *items,
                                              int count, int stride)
{
    int status = check(message, type, items, count);
    if (status < 0 || count == 0)
        return status;
    const bool xdr = is_xdr(message);
    const size_t size = packed_size(message, type);
    const uint64_t bytes = (uint64_t)count * size, padding = xdr ? -bytes & 3 : 0;
    if (xdr && (message->cuts || message->length % 4))
        status = storage_end_fragment(message);
    if (status == 0)
        status = storage_reserve(message, bytes > INT_MAX ? INT_MAX : bytes + padding, true);
    if (status < 0)
        return status;

    unsigned char *to = message->data + message->length;
    const ptrdiff_t step = stride * (ptrdiff_t)type_size(type);
    message->length += bytes + padding;
    if (xdr && shapes[type].resized)
        return narrow_to_xdr(to, items, step, count, type);
    if (padding)
        memset(to + bytes + padding - 4, 0, 4);
    copy_items(to, size, items, step, count, type, xdr);
    return 0;
}

/* One number in XDR is what programs pack most, and once inlined it is a few instructions. */
static inline bool is_one_word(const struct message *message, int type, const void *item, int count)
{
    return (type == PVM_INT || type == PVM_FLOAT || type == PVM_DOUBLE) && count == 1 && item &&
           message->encoding == ENCODING_XDR && !message->cuts;
}

HOT_INLINE int pack_items(struct message *message, int type, const void *items, int count,
                          int stride)
{
    if (!is_one_word(message, type, items, count) || message->length % 4 ||
        message->length + type_size(type) > message->capacity)
        return pack_any(message, type, items, count, stride);
    swap_word(message->data + message->length, items, type_size(type));
    message->length += type_size(type);
    return 0;
}

int pack_string(struct message *message, const char *text)
{
    if (!text)
        return error_because(PvmBadParam, "the string is NULL");
    size_t size = strlen(text) + 1;
    if (size > MAX_BODY_BYTES)
        return PvmOutOfRes;
    int status = storage_reserve(message, sizeof(int) + size + 3, true);
    if (status == 0)
        status = pack_items(message, PVM_INT, &(int){size}, 1, 1);
    return status < 0 ? status : pack_items(message, PVM_BYTE, text, size, 1);
}

/* Padding is measured from the start of the fragment that holds the last byte read. */
static void skip_padding(struct message *message)
{
    size_t low = 0, high = storage_fragment_count(message);
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(storage_fragment_start(message, middle) < message->cursor ? &low : &high) = middle;
    }
    size_t end = storage_fragment_start(message, high);
    message->cursor += (storage_fragment_start(message, low) - message->cursor) & 3;
    if (message->cursor > end)
        message->cursor = end;
}

__attribute__((noinline)) static int unpack_any(struct message *message, int type, void *items,
                                                int count, int stride)
{
    int status = check(message, type, items, count);
    if (status < 0 || count == 0)
        return status;
    const bool xdr = is_xdr(message);
    const size_t size = packed_size(message, type), left = message->length - message->cursor;
    size_t taken = count;
    if ((uint64_t)count * size > left) {
        taken = left / size;
        status = PvmNoData;
    }

    const unsigned char *from = message->data + message->cursor;
    const ptrdiff_t step = stride * (ptrdiff_t)type_size(type);
    message->cursor += taken * size;
    if (xdr && type == PVM_BYTE)
        skip_padding(message);
    if (xdr && shapes[type].resized)
        widen_from_xdr(items, step, from, taken, type);
    else
        copy_items(items, step, from, size, taken, type, xdr);
    return status;
}

HOT_INLINE int unpack_items(struct message *message, int type, void *items, int count, int stride)
{
    if (!is_one_word(message, type, items, count) ||
        message->cursor + type_size(type) > message->length)
        return unpack_any(message, type, items, count, stride);
    swap_word(items, message->data + message->cursor, type_size(type));
    message->cursor += type_size(type);
    return 0;
}

int unpack_bytes(struct message *message, size_t count, const unsigned char **bytes)
{
    if (count > message->length - message->cursor)
        return PvmNoData;
    *bytes = message->data + message->cursor;
    message->cursor += count;
    if (count && is_xdr(message))
        skip_padding(message);
    return 0;
}

int unpack_string(struct message *message, const char **text, size_t *size)
{
    int count = 0, status = unpack_items(message, PVM_INT, &count, 1, 1);
    if (status < 0)
        return status;
    if (count < 0)
        return error_because(PvmBadMsg, "what comes next in the message is not a string");
    const unsigned char *bytes = NULL;
    status = unpack_bytes(message, *size = count, &bytes);
    *text = (const char *)bytes;
    return status;
}
