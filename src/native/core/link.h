/* What our libraries say to each other about lanes, routes and limits. It travels through the
 * daemon as TC_NOOP, which stock PVM discards. docs/lanes.md gives the layouts. */
#ifndef PVM_CORE_LINK_H
#define PVM_CORE_LINK_H

#include "core/message.h"
#include "core/peer.h"
#include "core/protocol.h"
#include "lane/lane.h"

enum {
    LINK_ROUTE_OFFER = LINK_LANE_MARK + 1,
    LINK_ROUTE_MARK,
    LINK_ROUTE_CUT,
    LINK_QUEUE_FULL,
    LINK_QUEUE_OPEN,
    LINK_ECHO, /* to oneself */
};

struct message *link_new(int kind);

/* Each sends through the daemon, and frees the message. */
int link_send(struct message *message, int tid);
int link_send_control(struct message *message, int tid, int tag);

/* Returns once the daemon has acted on all that this task has written. It runs no handler. */
void link_settle(void);

/* Acts on a message from the daemon if it concerns the transport. The caller then frees it. */
bool link_consume(struct message *message);

#endif
