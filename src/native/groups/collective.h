/* What reduce, gather and scatter share. Their data goes from task to task, one message for each
 * pair in each call. It is always received by source, so successive calls cannot mix. */
#ifndef PVM_GROUPS_COLLECTIVE_H
#define PVM_GROUPS_COLLECTIVE_H

#include "groups/group.h"

/* The data of a member that did its part and left the group before this task began the call. */
struct early_part {
    int tid, instance;
    struct message *message;
};

struct collective {
    /* The caller's arguments. */
    int count, type, tag, root_instance;

    struct group *group;
    struct group_view *view;
    int root; /* its tid */
    size_t part_bytes;

    /* The first failure. The call still sends and receives all its messages, so that nobody is left
     * waiting and nothing is left over for the next call. */
    int status;

    struct early_part *early;
    int early_count;
};

/* Checks the arguments and finds the group. On success, call collective_end. */
int collective_begin(struct collective *call, const char *name);

/* Returns the call's status. */
int collective_end(struct collective *call);

void collective_fail(struct collective *call, int status);

/* Fills `early` from the former members that `wanted` accepts. */
void collective_take_early_parts(struct collective *call,
                                 bool (*wanted)(const struct collective *call,
                                                const struct group_leaver *leaver));

/* After a failure this sends an empty message, which fails the receiver's call too. */
void collective_send(struct collective *call, int tid, const void *items);

/* Each returns whether `items` was filled. `items` may be NULL, to discard the part. */
bool collective_receive(struct collective *call, int tid, void *items);
bool collective_unpack(struct collective *call, struct message *message, void *items);

#endif
