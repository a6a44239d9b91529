#include "core/in-place.h"

#include <pvm3.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/pack.h"
#include "core/protocol.h"
#include "core/storage.h"

struct in_place_runs {
    size_t count, room;
    struct run {
        const void *items;
        int type, count;
    } runs[];
};

int in_place_add(struct message *message, int type, const void *items, int count, int stride)
{
    if (count < 0 || (count && !items))
        return PvmBadParam;
    if (stride != 1)
        return error_because(PvmNotImpl, "PvmDataInPlace takes only stride 1; use PvmDataRaw");
    uint64_t bytes =
        type == PVM_STR ? sizeof(int) + strlen(items) + 1 : (uint64_t)count * type_size(type);
    if (bytes > MAX_BODY_BYTES - message->length)
        return error_because(PvmOutOfRes, "a message holds at most %d bytes", MAX_BODY_BYTES);

    struct in_place_runs *list = message->runs;
    size_t used = list ? list->count : 0;
    if (!list || used == list->room) {
        size_t room = 2 * used + 4;
        if (!(list = realloc(list, sizeof *list + room * sizeof *list->runs)))
            return PvmNoMem;
        list->room = room;
        message->runs = list;
    }
    list->runs[used] = (struct run){items, type, count};
    list->count = used + 1;
    message->length += bytes;
    return 0;
}

static int pack_runs(struct message *into, const struct in_place_runs *list, size_t length)
{
    int status = storage_reserve(into, length, true);
    for (size_t i = 0; status == 0 && list && i < list->count; i++) {
        const struct run *run = &list->runs[i];
        status = run->type == PVM_STR ? pack_string(into, run->items)
                                      : pack_items(into, run->type, run->items, run->count, 1);
    }
    return status;
}

int in_place_gather(const struct message *message, struct message **gathered)
{
    struct message *copy = message_new(ENCODING_NATIVE);
    int status = copy ? pack_runs(copy, message->runs, message->length) : PvmNoMem;
    if (status < 0) {
        message_free(copy);
        return status;
    }
    copy->wait_id = message->wait_id;
    *gathered = copy;
    return 0;
}

int in_place_freeze(struct message *message)
{
    size_t length = message->length;
    message->length = 0;
    int status = pack_runs(message, message->runs, length);
    if (status < 0) {
        message->length = length;
        return status;
    }
    free(message->runs);
    message->runs = NULL;
    message->in_place = false;
    return 0;
}
