/* Putting and getting the fields of the library's own messages; the first failure sticks. */
#include <pvm3.h>

#include "core/embed.h"
#include "core/message.h"
#include "core/pack.h"

int message_error(const struct message *message)
{
    return message ? message->error : PvmNoMem;
}

static int keep(struct message *message, int status)
{
    if (status < 0 && !message->error)
        message->error = status;
    return status;
}

int message_put(struct message *message, int type, const void *items, int count, int stride)
{
    return message ? keep(message, pack_items(message, type, items, count, stride)) : PvmNoMem;
}

int message_put_int(struct message *message, int value)
{
    return message_put(message, PVM_INT, &value, 1, 1);
}

int message_put_ints(struct message *message, const int *values, int count)
{
    return message_put(message, PVM_INT, values, count, 1);
}

int message_put_bytes(struct message *message, const void *bytes, int count)
{
    return message_put(message, PVM_BYTE, bytes, count, 1);
}

int message_put_string(struct message *message, const char *text)
{
    return message ? keep(message, pack_string(message, text)) : PvmNoMem;
}

int message_put_message(struct message *message, struct message *inner)
{
    return message ? keep(message, inner ? embed(message, inner) : PvmNoMem) : PvmNoMem;
}

int message_get(struct message *message, int type, void *items, int count, int stride)
{
    return message ? keep(message, unpack_items(message, type, items, count, stride)) : PvmNoMem;
}

int message_get_ints(struct message *message, int *values, int count)
{
    return message_get(message, PVM_INT, values, count, 1);
}

int message_get_bytes(struct message *message, void *bytes, int count)
{
    return message_get(message, PVM_BYTE, bytes, count, 1);
}

int message_get_int(struct message *message)
{
    int value = 0;
    message_get_ints(message, &value, 1);
    return value;
}

int message_get_count(struct message *message, size_t record_bytes)
{
    int count = message_get_int(message);
    if (count >= 0 && (uint64_t)count * record_bytes <= message_remaining(message))
        return count;
    keep(message, PvmBadMsg);
    return 0;
}

const char *message_get_string(struct message *message)
{
    const char *text;
    size_t size;
    if (!message || keep(message, unpack_string(message, &text, &size)) < 0)
        return "";
    if (size && text[size - 1] == '\0')
        return text;
    keep(message, PvmBadMsg);
    return "";
}

struct message *message_get_message(struct message *message)
{
    struct message *inner = NULL;
    if (message)
        keep(message, extract(message, &inner));
    return inner;
}

size_t message_remaining(const struct message *message)
{
    return message ? message->length - message->cursor : 0;
}
