/* Direct routes: sockets between two tasks, opened under PvmRouteDirect where a lane cannot be.
 *
 * With a stock task there is one two-way socket, as PVM 3.4 has it (stock-route.c). Between our
 * tasks on different hosts each direction has its own, proved by a token (token-route.c). */
#ifndef PVM_CORE_ROUTE_H
#define PVM_CORE_ROUTE_H

#include "core/address.h"
#include "core/peer.h"
#include "core/stream.h"

enum { TOKEN_BYTES = 16, MAX_CALLERS = 4 };

enum route_state {
    ROUTE_NEW,
    ROUTE_ASKED,    /* TC_CONREQ is unanswered */
    ROUTE_GRANTING, /* to a stock task, which has yet to connect */
    ROUTE_STOCK,    /* `in` is connected */
    ROUTE_OURS,     /* the peer takes token routes, and we have none out */
    ROUTE_OFFERING, /* our token route, and the peer has yet to connect */
    ROUTE_SENDING,  /* `out` is connected */
    ROUTE_REFUSED,
};

struct route {
    enum route_state state;
    struct source listener;
    char listener_address[ADDRESS_BYTES];
    struct stream in;

    /* A stock receiver cannot merge two paths, so the route carries our messages only if none
     * went through the daemon while it was being set up. */
    bool overtaken, awaited;
    int spare; /* a descriptor kept for the stock task's call, or -1 */

    /* A stock task that grants a route uses the daemon until it accepts our call, so what comes
     * by the route is held, latest first, until the daemon has caught up. */
    bool holding;
    struct message *held;

    struct source callers[MAX_CALLERS]; /* connections that have yet to show the token */
    unsigned calls;
    unsigned char token[TOKEN_BYTES];
    int out, unmarked_in; /* or -1 */
    int stalled_out;      /* left open until the peer has read it */
    unsigned sent, received;
    int64_t retry_at;
};

/* route.c */
struct route *route_of(struct peer *peer);
void route_take_request(struct message *request);
void route_take_answer(struct peer *peer, struct message *answer);

/* Returns 1, 0 if the message must go through the daemon, or an error. */
int route_send(struct peer *peer, const struct message *message, struct envelope envelope);

/* Keeps a route, if there is one, from overtaking the next message through the daemon. */
void route_give_way(struct peer *peer);

/* After a send: takes the next step towards a route, if one is wanted. */
void route_advance(struct peer *peer);

/* Learns this host's address if need be, then listens for the peer as its state says. */
void route_start_listening(struct peer *peer);
bool route_take_address(struct message *reply);
void route_stop_listening(struct route *route);

bool route_start_reading(struct peer *peer, int socket);
bool routes_are_in_use(void);
void route_stop_reading(struct route *route);
bool route_is_reading(const struct peer *peer);

/* Reads until the route ends or has been silent for that long, or `*until` messages have come. */
bool route_read_on(struct peer *peer, const unsigned *until, int silence_milliseconds);

/* Waits for room in a socket while taking messages in. False if none came in that time. */
bool route_await_room(int socket, int milliseconds);

/* Before an exit notice: reads what the peer left on the route. */
void route_drain(struct peer *peer);
void route_stop_sending(struct peer *peer);
void route_destroy(struct peer *peer);

/* stock-route.c */
void stock_route_answer(int tid, const char *address, bool ours);
void stock_route_grant(struct peer *peer);
void stock_route_accept_if_called(struct peer *peer);
void stock_route_hold(struct peer *peer, struct message *message);
void stock_route_release(struct route *route);
bool stock_route_take_status(const struct message *reply);
int stock_route_send(struct peer *peer, const struct message *message, struct envelope envelope);

/* token-route.c */
void token_route_offer(struct peer *peer);
void token_route_take_offer(struct peer *peer, struct message *offer);
void token_route_take_mark(struct peer *peer);
void token_route_take_cut(struct peer *peer, struct message *cut);
void token_route_cut(struct peer *peer);
int token_route_send(struct peer *peer, const struct message *message, struct envelope envelope);

#endif
