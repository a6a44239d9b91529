#include "services/table.h"

#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

#include "core/request.h"

struct table table_new(const struct message *reply, size_t row_count, size_t row_size)
{
    char *rows = calloc(1, row_count * row_size + message_remaining(reply) + 1);
    return (struct table){rows, rows ? rows + row_count * row_size : NULL};
}

char *table_get_string(struct table *table, struct message *reply)
{
    const char *text = message_get_string(reply);
    if (message_error(reply))
        return "";
    char *copy = strcpy(table->spare, text);
    table->spare += (strlen(text) / sizeof(int) + 1) * sizeof(int);
    return copy;
}

int *table_ints(struct table *table, int count)
{
    int *ints = (int *)(void *)table->spare;
    table->spare += (size_t)count * sizeof(int);
    return ints;
}

int table_finish(struct table *table, struct message *reply, int result)
{
    result = reply_finish(reply, table->rows ? result : PvmNoMem);
    if (result < 0) {
        free(table->rows);
        table->rows = NULL;
    }
    return result;
}
