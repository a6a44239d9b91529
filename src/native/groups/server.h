/* Talking to the group server: our daemon, or a pvmgs task on a stock one. */
#ifndef PVM_GROUPS_SERVER_H
#define PVM_GROUPS_SERVER_H

#include "core/message.h"

/* The bodies are described in src/api/group-protocol.ts. */
enum group_tag {
    GROUP_JOIN = 1,
    GROUP_LEAVE = 2,
    GROUP_BARRIER = 3,
    GROUP_INSTANCE_OF = 5,
    GROUP_LIST = 10,
    GROUP_MEMBERS_WITHOUT_GAPS = 12,
    GROUP_FREEZE = 13,
    GROUP_VIEW = 100,
    GROUP_BOARD = 101,
};

enum group_state { GROUP_FROZEN = 1, GROUP_DYNAMIC = 2, GROUP_BROKEN = 3 };

struct group_server {
    int tid;       /* 0 until it has been found */
    bool extended; /* it answers GROUP_VIEW and GROUP_BOARD */
};

extern struct group_server group_server;

/* Begins every group call: checks the name, enrols, and finds or starts the server. */
int group_prepare(const char *name);

/* Sends the name, unless it is NULL, and `count` ints. Returns the reply's first field or an error.
 * On success `*rest`, if wanted, is the rest of the reply, which the caller frees. */
int group_ask(enum group_tag tag, const char *name, const int *fields, int count,
              struct message **rest);

/* Changes when this task sends another a message that may still be on its way through the daemon.
 */
unsigned group_sends_in_transit(void);

/* Queues or handles the messages that come in this time. Returns 0 or an error. */
int group_take_messages(int64_t nanoseconds);

/* Wakes tasks that sleep in wait_until. */
void group_wake(const int *tids, int count);

#endif
