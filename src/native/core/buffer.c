#include "core/buffer.h"

#include <limits.h>
#include <pvm3.h>
#include <stdlib.h>

struct message *send_buffer, *receive_buffer;

/* Indexed by id; entry 0 is never used. */
static struct entry {
    struct message *message;
    int next_free;
} * table;
static int table_size, first_free;

__attribute__((cold)) static bool grow_table(void)
{
    if (table_size > INT_MAX / 2 / (int)sizeof *table)
        return false;
    int size = table_size ? 2 * table_size : 32;
    struct entry *grown = realloc(table, size * sizeof *grown);
    if (!grown)
        return false;
    for (int id = table_size; id < size; id++)
        grown[id] = (struct entry){NULL, id + 1 < size ? id + 1 : 0};
    first_free = table_size ? table_size : 1;
    table = grown;
    table_size = size;
    return true;
}

HOT_INLINE int buffer_id(struct message *message)
{
    if (message->id)
        return message->id;
    if (!first_free && !grow_table())
        return PvmNoMem;
    message->id = first_free;
    first_free = table[message->id].next_free;
    table[message->id].message = message;
    return message->id;
}

void buffer_forget(struct message *message)
{
    if (send_buffer == message)
        send_buffer = NULL;
    if (receive_buffer == message)
        receive_buffer = NULL;
    table[message->id] = (struct entry){NULL, first_free};
    first_free = message->id;
    message->id = 0;
}

struct message *buffer_at(int id)
{
    return id > 0 && id < table_size ? table[id].message : NULL;
}

int buffer_find(int id, struct message **found)
{
    *found = buffer_at(id);
    return *found ? 0 : id <= 0 ? PvmBadParam : PvmNoSuchBuf;
}

void buffer_set_role(struct message **role, struct message *message)
{
    struct message **other = role == &send_buffer ? &receive_buffer : &send_buffer;
    if (*other == message)
        *other = NULL;
    *role = message;
}

int buffer_make_received(struct message *message)
{
    if (receive_buffer != message)
        message_free(receive_buffer);
    int id = buffer_id(message);
    if (id < 0)
        message_free(message);
    else
        buffer_set_role(&receive_buffer, message);
    return id;
}

void buffer_for_each(void (*visit)(struct message *message))
{
    for (int id = 1; id < table_size; id++) {
        if (table[id].message)
            visit(table[id].message);
    }
}
