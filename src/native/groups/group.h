/* What this task knows of each group that it uses. A view is current while the board shows its
 * generation, so most calls need no request. Without the board, each call asks once. */
#ifndef PVM_GROUPS_GROUP_H
#define PVM_GROUPS_GROUP_H

#include "groups/board.h"
#include "groups/view.h"

/* A former member. It may have left before its part in a collective call was received. */
struct group_leaver {
    int tid, instance;
    int fruitless_looks;
};

struct group_lease {
    int id; /* 0 for none */
    int holders;
    struct board_place *place;
    unsigned sends_in_transit; /* when it was asked for */
    int core;                  /* see crowding.h */
};

struct group {
    struct group *next;
    int users;   /* calls in progress; they nest through message handlers */
    bool joined; /* by this task */
    struct group_view *view;
    int generation;
    struct board_place *place;
    struct group_lease lease;
    struct group_leaver *leavers;
    int leaver_count;
    char name[];
};

/* Prepares for a group call, whether or not the group exists. On success, call group_close. */
int group_open(const char *name, struct group **group);
void group_close(struct group *group);

/* Opens the group, calls `action` and closes it. */
int group_call(const char *name, int (*action)(struct group *group, int argument), int argument);

/* Makes group->view current. It lasts until the next wait, unless a reference is taken. */
int group_refresh(struct group *group);

/* Drops all that is known of the group. */
void group_forget(struct group *group);

#endif
