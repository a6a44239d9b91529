#include "groups/view.h"

#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"

int view_read(struct message *reply, enum group_state state, int slot_count,
              struct group_view **result)
{
    if (slot_count < 0 || (size_t)slot_count > message_remaining(reply) / 4 || message_error(reply))
        return PvmBadMsg;
    struct group_view *view = malloc(sizeof *view + slot_count * sizeof *view->slots);
    if (!view)
        return PvmNoMem;
    *view = (struct group_view){.references = 1, .state = state, .own_instance = -1};
    message_get_ints(reply, view->slots, slot_count);
    for (int instance = 0; instance < slot_count; instance++) {
        int tid = view->slots[instance];
        if (tid == EMPTY_SLOT)
            continue;
        view->size++;
        view->slot_count = instance + 1;
        if (tid == task.tid)
            view->own_instance = instance;
        if (tid_host(tid) == tid_host(task.tid) && (!view->coordinator || tid < view->coordinator))
            view->coordinator = tid;
    }
    *result = view;
    return PvmOk;
}

/* A snapshot and an entry of the list both start with the name's length, the name and the size. */
static bool read_heading(struct message *reply, const char *name)
{
    message_get_int(reply);
    bool matches = strcmp(message_get_string(reply), name) == 0;
    return message_get_int(reply) > 0 && matches;
}

int view_read_snapshot(struct message *reply, struct group_view **view)
{
    read_heading(reply, "");
    return view_read(reply, GROUP_FROZEN, message_get_int(reply), view);
}

static void skip_ints(struct message *reply, int count)
{
    for (int i = 0; i < count && !message_error(reply); i++)
        message_get_int(reply);
}

static int find_in_list(const char *name, enum group_state state, struct group_view **view)
{
    struct message *reply;
    int groups = group_ask(GROUP_LIST, NULL, NULL, 0, &reply), status = PvmNoGroup;
    if (groups < 0)
        return groups;
    while (groups-- > 0 && status == PvmNoGroup && !message_error(reply)) {
        bool wanted = read_heading(reply, name);
        int slot_count = message_get_int(reply);
        skip_ints(reply, 1);
        int waiting = message_get_int(reply);
        if (wanted)
            status = view_read(reply, state, slot_count, view);
        else
            skip_ints(reply, slot_count), skip_ints(reply, waiting);
    }
    return reply_finish(reply, status);
}

int view_fetch_from_pvmgs(const char *name, struct group_view **view)
{
    struct message *reply;
    int size = group_ask(GROUP_MEMBERS_WITHOUT_GAPS, name, NULL, 0, &reply);
    /* Only the list of all groups shows where the gaps are, or tells a broken group from none. */
    if (size == PvmNoInst)
        return find_in_list(name, GROUP_DYNAMIC, view);
    if (size == PvmNoGroup) {
        int status = find_in_list(name, GROUP_DYNAMIC, view);
        if (status < 0)
            return status;
        /* It may instead have been made between the two requests. */
        if (group_ask(GROUP_MEMBERS_WITHOUT_GAPS, name, NULL, 0, NULL) == PvmNoGroup)
            (*view)->state = GROUP_BROKEN;
        return PvmOk;
    }
    if (size < 0)
        return size;
    int status = view_read(reply, GROUP_DYNAMIC, size, view);
    if (status >= 0 && message_get_int(reply) == GROUP_FROZEN)
        (*view)->state = GROUP_FROZEN;
    message_free(reply);
    return status;
}

void view_release(struct group_view *view)
{
    if (view && --view->references == 0)
        free(view);
}

int view_instance_of(const struct group_view *view, int tid)
{
    if (tid == task.tid)
        return view->own_instance;
    for (int instance = 0; instance < view->slot_count; instance++)
        if (view->slots[instance] == tid)
            return instance;
    return -1;
}
