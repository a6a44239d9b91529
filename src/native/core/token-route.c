/* A one-way TCP route between our tasks on different hosts.
 *
 * The sender listens, and offers its address and a token through the daemons. The receiver
 * connects and shows the token. The sender then marks the switch through the daemons, as a lane
 * does. Nothing else flows backwards, so closing the socket never resets it and loses data.
 *
 * A message counts as sent once it has left this host. If the receiver stops reading, the sender
 * cuts the route and goes on through the daemons, starting with the message that it was writing. */
#include <errno.h>
#include <pvm3.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/daemon.h"
#include "core/inbox.h"
#include "core/link.h"
#include "core/route-notice.h"
#include "core/route.h"
#include "core/task.h"
#include "linux.h"

enum {
    CONNECT_MILLISECONDS = 2000,
    STALL_MILLISECONDS = 100,
    CUT_MILLISECONDS = 30000, /* for data that left the sender before the cut */
    RETRY_NANOSECONDS = 1000000000,
    MILLISECOND = 1000000,
    /* A cut carries a whole message, and must itself fit in one. */
    CUT_OVERHEAD_BYTES = 64,
};

static bool is_token(const struct route *route, const unsigned char *shown)
{
    unsigned char difference = 0;
    for (int i = 0; i < TOKEN_BYTES; i++)
        difference |= shown[i] ^ route->token[i];
    return !difference;
}

/* The token is written in one piece, and fits in any segment. */
static void on_token(struct source *caller)
{
    struct peer *peer = caller->owner;
    struct route *route = peer->route;
    unsigned char shown[TOKEN_BYTES];
    ssize_t count = recv(caller->descriptor, shown, sizeof shown, MSG_DONTWAIT);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (count != sizeof shown || !is_token(route, shown)) {
        source_close(caller);
        return;
    }
    source_remove(caller);
    route_stop_listening(route);

    /* The peer took this offer after the last cut, so it has finished with that socket. */
    if (route->stalled_out >= 0)
        close(route->stalled_out);
    route->stalled_out = -1;
    route->out = caller->descriptor;
    route->sent = 0;
    socket_report_when_sent(route->out);
    route->state =
        link_send(link_new(LINK_ROUTE_MARK), peer->tid) < 0 ? ROUTE_REFUSED : ROUTE_SENDING;
    route_notice_opened(peer, sources_descriptor());
}

static void on_call(struct source *listener)
{
    struct peer *peer = listener->owner;
    struct route *route = peer->route;
    int socket = address_accept(listener->descriptor);
    if (socket < 0) {
        if (errno != EAGAIN && errno != ECONNABORTED) {
            route_stop_listening(route);
            route->state = ROUTE_REFUSED;
        }
        return;
    }
    struct source *caller = &route->callers[route->calls++ % MAX_CALLERS];
    source_close(caller);
    if (source_add(caller, socket, on_token, peer))
        on_token(caller);
    else
        close(socket);
}

void token_route_offer(struct peer *peer)
{
    struct route *route = peer->route;
    int socket = random_bytes(route->token, TOKEN_BYTES)
                     ? address_listen_tcp(task.host_address, route->listener_address)
                     : -1;
    if (socket < 0 || !source_add(&route->listener, socket, on_call, peer)) {
        if (socket >= 0)
            close(socket);
        route->state = ROUTE_REFUSED;
        return;
    }
    struct message *offer = link_new(LINK_ROUTE_OFFER);
    message_put_string(offer, route->listener_address);
    message_put_bytes(offer, route->token, TOKEN_BYTES);
    link_send(offer, peer->tid);
}

/* The socket is read only after the mark, which the peer sends only if it saw the token: so the
 * proof holds in both directions. */
void token_route_take_offer(struct peer *peer, struct message *offer)
{
    unsigned char token[TOKEN_BYTES];
    const char *address = message_get_string(offer);
    struct route *route = task.route_policy == PvmDontRoute ? NULL : route_of(peer);
    if (!route || route->unmarked_in >= 0 || message_get_bytes(offer, token, sizeof token) < 0)
        return;
    route->unmarked_in = address_connect(address, CONNECT_MILLISECONDS);
    if (route->unmarked_in >= 0)
        send(route->unmarked_in, token, sizeof token, MSG_NOSIGNAL);
}

void token_route_take_mark(struct peer *peer)
{
    struct route *route = peer->route;
    if (!route || route->unmarked_in < 0)
        return;
    route_stop_reading(route);
    route_start_reading(peer, route->unmarked_in);
    route->unmarked_in = -1;
}

void token_route_take_cut(struct peer *peer, struct message *cut)
{
    unsigned whole = message_get_int(cut);
    struct message *last = message_get_message(cut);
    struct route *route = peer->route;
    if (route) {
        route_read_on(peer, &whole, CUT_MILLISECONDS);
        route_stop_reading(route);
    }
    if (!last || (route && route->received == whole + 1)) {
        message_free(last);
        return;
    }
    last->source = peer->tid;
    inbox_add(last);
}

static int cut_route(struct peer *peer, const struct message *message, struct envelope envelope)
{
    struct route *route = peer->route;
    if (route->out >= 0)
        route->stalled_out = route->out;
    route->out = -1;
    route->state = ROUTE_OURS;
    route->retry_at = clock_coarse() + RETRY_NANOSECONDS;

    struct message *cut = link_new(LINK_ROUTE_CUT);
    message_put_int(cut, route->sent);
    if (message) {
        struct message addressed = *message;
        addressed.destination = envelope.destination;
        addressed.context = envelope.context;
        addressed.tag = envelope.tag;
        message_put_message(cut, &addressed);
    }
    return link_send(cut, peer->tid);
}

void token_route_cut(struct peer *peer)
{
    cut_route(peer, NULL, (struct envelope){0});
}

/* Any progress starts the wait afresh, so a slow network is not taken for a stalled receiver. */
static bool wait_for_room(void *argument)
{
    struct route *route = argument;
    int unsent = socket_unsent_bytes(route->out);
    int64_t deadline = clock_now() + STALL_MILLISECONDS * MILLISECOND;
    while (!route_await_room(route->out, STALL_MILLISECONDS / 4) && route->state == ROUTE_SENDING) {
        if (clock_now() > deadline)
            return socket_unsent_bytes(route->out) < unsent;
    }
    return route->state == ROUTE_SENDING;
}

static bool wait_until_sent(struct route *route)
{
    for (int unsent, before = -1; (unsent = socket_unsent_bytes(route->out)); before = unsent) {
        if (unsent == before || !wait_for_room(route))
            return false;
    }
    return true;
}

int token_route_send(struct peer *peer, const struct message *message, struct envelope envelope)
{
    struct route *route = peer->route;
    if (message->cuts || message->length + CUT_OVERHEAD_BYTES > task.max_message)
        return cut_route(peer, NULL, envelope);
    if (stream_write(route->out, message, envelope, wait_for_room, route) &&
        wait_until_sent(route)) {
        route->sent++;
        return 1;
    }
    if (peer->ended)
        return 1;
    int status = cut_route(peer, message, envelope);
    if (status == PvmNoMem)
        cut_route(peer, NULL, envelope);
    return status < 0 ? status : 1;
}
