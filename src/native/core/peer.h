/* What this task knows about another. An entry lasts until that task's exit notice. */
#ifndef PVM_CORE_PEER_H
#define PVM_CORE_PEER_H

#include "lane/lane.h"

struct peer {
    int tid;
    bool ended;
    bool busy;           /* a send is using the entry while it polls */
    bool congested;      /* the daemon's queue for it is full */
    bool full;           /* its own queue is */
    bool told_to_refuse; /* ours is */
    bool wants_direct;   /* it has asked for a direct route */
    bool announced;      /* PvmRouteAdd was sent, and PvmRouteDelete was not */

    bool lane_offered, lane_awaited, lane_accepted;
    bool offer_pending; /* its offer, kept while our policy forbids lanes */
    uint8_t offer[LANE_OFFER_BYTES];
    struct lane *lane;
    struct route *route;
    struct peer *next;
};

struct peer *peer_find(int tid);

/* Makes the entry if need be, and asks for the exit notice. NULL when out of memory. */
struct peer *peer_get(int tid);

/* The exit notice has come. The entry may be freed. */
void peer_ended(struct peer *peer);

/* Frees the entry of an ended task, unless something still uses it. */
void peer_release(struct peer *peer);

void peer_for_each(void (*visit)(struct peer *peer));

/* Lanes must be closed first. */
void peers_clear(void);

#endif
