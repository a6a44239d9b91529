/* A view is a copy of a group's membership at one moment. It never changes. */
#ifndef PVM_GROUPS_VIEW_H
#define PVM_GROUPS_VIEW_H

#include "core/message.h"
#include "groups/server.h"

enum { EMPTY_SLOT = -1 };

struct group_view {
    int references; /* a message handler may replace the view that a waiting call is using */
    enum group_state state;
    int size;
    int own_instance; /* -1 outside the group */
    int coordinator;  /* the lowest member tid on this host */
    int slot_count;
    int slots[]; /* each instance's tid, or EMPTY_SLOT */
};

/* Reads `slot_count` slots. The caller holds the one reference. */
int view_read(struct message *reply, enum group_state state, int slot_count,
              struct group_view **view);

/* Reads the snapshot that follows the state GROUP_FROZEN in a reply. */
int view_read_snapshot(struct message *reply, struct group_view **view);

/* Asks with PVM 3.4's own requests, for a server that has no others. */
int view_fetch_from_pvmgs(const char *name, struct group_view **view);

/* Takes NULL. */
void view_release(struct group_view *view);

/* -1 if the task is not a member. */
int view_instance_of(const struct group_view *view, int tid);

static inline int view_tid_of(const struct group_view *view, int instance)
{
    return instance >= 0 && instance < view->slot_count ? view->slots[instance] : EMPTY_SLOT;
}

#endif
