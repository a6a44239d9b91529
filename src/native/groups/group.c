#include "groups/group.h"

#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

#include "core/request.h"
#include "core/task.h"

enum { MAX_LEAVERS = 4096 };

/* The most recently used comes first. */
static struct group *groups;

void group_forget(struct group *group)
{
    view_release(group->view);
    free(group->leavers);
    group->view = NULL;
    group->leavers = NULL;
    group->leaver_count = group->generation = group->lease.id = 0;
    group->joined = false;
}

static void forget_groups(void)
{
    for (struct group *group = groups; group; group = group->next)
        group_forget(group);
}

TASK_HOOKS(.left = forget_groups)

/* As on stock PVM, the view of a frozen group serves until pvm_lvgroup, whoever leaves meanwhile.
 */
static bool is_current(const struct group *group)
{
    return group->view && (group->view->state == GROUP_FROZEN ||
                           (group->place && group->place->generation == group->generation));
}

static void drop_unneeded(void)
{
    for (struct group **link = &groups, *group; (group = *link);) {
        if (group->users > 0 || group->joined || is_current(group)) {
            link = &group->next;
            continue;
        }
        *link = group->next;
        group_forget(group);
        free(group);
    }
}

static struct group *take_out(const char *name)
{
    for (struct group **link = &groups, *group; (group = *link); link = &group->next)
        if (strcmp(group->name, name) == 0) {
            *link = group->next;
            return group;
        }
    drop_unneeded();
    struct group *group = calloc(1, sizeof *group + strlen(name) + 1);
    if (group)
        strcpy(group->name, name);
    return group;
}

int group_open(const char *name, struct group **result)
{
    int status = group_prepare(name);
    if (status < 0)
        return status;
    struct group *group = take_out(name);
    if (!group)
        return PvmNoMem;
    group->next = groups;
    group->users++;
    *result = groups = group;
    return PvmOk;
}

void group_close(struct group *group)
{
    group->users--;
}

int group_call(const char *name, int (*action)(struct group *group, int argument), int argument)
{
    struct group *group;
    int result = group_open(name, &group);
    if (result < 0)
        return result;
    result = action(group, argument);
    group_close(group);
    return result;
}

static void read_leavers(struct group *group, struct message *reply)
{
    int added = message_get_count(reply, 8);
    if (added == 0)
        return;
    int kept = group->leaver_count + added > MAX_LEAVERS ? 0 : group->leaver_count;
    struct group_leaver *leavers = realloc(group->leavers, (kept + added) * sizeof *leavers);
    if (!leavers)
        return;
    for (int i = kept; i < kept + added; i++) {
        int tid = message_get_int(reply);
        leavers[i] = (struct group_leaver){.tid = tid, .instance = message_get_int(reply)};
    }
    group->leavers = leavers;
    group->leaver_count = kept + added;
}

/* Leaves *view alone if nothing has changed. */
static int fetch_view(struct group *group, struct group_view **view)
{
    struct message *reply;
    board_available(); /* its first call asks the server, which must not come between reply and view
                        */
    int known = group->generation,
        generation = group_ask(GROUP_VIEW, group->name, &known, 1, &reply);
    if (generation < 0)
        return generation;
    if (generation == known)
        return reply_finish(reply, group->view ? PvmOk : PvmNoGroup);
    struct board_place *place = board_place(message_get_int(reply));
    enum group_state state = message_get_int(reply);
    int status = view_read(reply, state, message_get_int(reply), view);
    if (status >= 0) {
        group->generation = generation;
        group->place = place;
        read_leavers(group, reply);
    }
    message_free(reply);
    return status;
}

int group_refresh(struct group *group)
{
    if (is_current(group))
        return PvmOk;
    struct group_view *view = NULL;
    int status = group_server.extended ? fetch_view(group, &view)
                                       : view_fetch_from_pvmgs(group->name, &view);
    if (view) {
        view_release(group->view);
        group->view = view;
    }
    return status;
}
