#include "services/export.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <pvm3.h>

#include "core/error.h"
#include "public.h"

static const char LIST[] = "PVM_EXPORT";

static bool is_named(const char *item, size_t item_length, const char *name, size_t length)
{
    return item_length == length && memcmp(item, name, length) == 0;
}

static bool is_listed(const char *list, const char *name, size_t length)
{
    while (*list) {
        size_t item_length = strcspn(list, ":");
        if (is_named(list, item_length, name, length))
            return true;
        list += item_length + (list[item_length] == ':');
    }
    return false;
}

int exports_put(struct message *body)
{
    const char *list = getenv(LIST);
    int count = 0;
    for (char **variable = environ; list && *variable; variable++) {
        size_t length = strcspn(*variable, "=");
        if (is_named(*variable, length, LIST, strlen(LIST)) || is_listed(list, *variable, length)) {
            count++;
            if (body)
                message_put_string(body, *variable);
        }
    }
    return count;
}

static int replace_list(char *list)
{
    int failed = setenv(LIST, list, 1);
    free(list);
    return failed ? PvmNoMem : PvmOk;
}

PUBLIC int pvm_export(char *name)
{
    const char *list = getenv(LIST) ?: "";
    char *longer;
    if (!name)
        return reported(__func__, PvmBadParam);
    if (!*name || is_listed(list, name, strlen(name)))
        return PvmOk;
    if (asprintf(&longer, "%s%s%s", list, *list ? ":" : "", name) < 0)
        return reported(__func__, PvmNoMem);
    return reported(__func__, replace_list(longer));
}

PUBLIC int pvm_unexport(char *name)
{
    const char *list = getenv(LIST) ?: "";
    if (!name)
        return reported(__func__, PvmBadParam);
    if (!is_listed(list, name, strlen(name)))
        return PvmOk;
    char *shorter = calloc(1, strlen(list) + 1), *end = shorter;
    if (!shorter)
        return reported(__func__, PvmNoMem);
    while (*list) {
        size_t length = strcspn(list, ":");
        if (length > 0 && !is_named(list, length, name, strlen(name))) {
            if (end > shorter)
                *end++ = ':';
            end = mempcpy(end, list, length);
        }
        list += length + (list[length] == ':');
    }
    return reported(__func__, replace_list(shorter));
}
