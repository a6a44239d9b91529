/* Asking for direct routes, and what both kinds have in common. */
#include "core/route.h"

#include <poll.h>
#include <pvm3.h>
#include <pvmproto.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/daemon.h"
#include "core/inbox.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/route-notice.h"
#include "core/task.h"
#include "linux.h"

enum { CONNECT_MILLISECONDS = 2000, DRAIN_MILLISECONDS = 500, LOOPBACK_NETWORK = 127 };

static unsigned routes_read;

struct route *route_of(struct peer *peer)
{
    if (!peer->route && (peer->route = calloc(1, sizeof *peer->route)))
        peer->route->out = peer->route->unmarked_in = peer->route->stalled_out =
            peer->route->spare = -1;
    return peer->route;
}

static bool is_local(const struct peer *peer)
{
    return tid_host(peer->tid) == tid_host(task.tid);
}

/* Only the form of the address matters. The magic number tells our own library to refuse, and to
 * count on a lane or a token route instead. */
static void ask(struct peer *peer)
{
    struct message *request = message_new(ENCODING_XDR);
    message_put_int(request, PROTOCOL_VERSION);
    message_put_string(request, is_local(peer) ? "/" : "00000000:0000");
    message_put_int(request, LINK_MAGIC);
    peer->route->state =
        link_send_control(request, peer->tid, TC_CONREQ) < 0 ? ROUTE_REFUSED : ROUTE_ASKED;
    peer->wants_direct = true;
    if (peer->lane_accepted)
        route_notice_opened(peer, sources_descriptor());
}

void route_advance(struct peer *peer)
{
    struct route *route = task.route_policy == PvmRouteDirect ? route_of(peer) : peer->route;
    if (!route || peer->ended || task.route_policy == PvmDontRoute)
        return;
    if (route->state == ROUTE_NEW && task.route_policy == PvmRouteDirect) {
        ask(peer);
    } else if (route->state == ROUTE_OURS && clock_coarse() >= route->retry_at) {
        route->state = ROUTE_OFFERING;
        route_start_listening(peer);
    }
}

static void recognise_ours(struct peer *peer)
{
    struct route *route = peer->route;
    if (route->state == ROUTE_NEW || route->state == ROUTE_ASKED)
        route->state = is_local(peer) ? ROUTE_REFUSED : ROUTE_OURS;
    peer->wants_direct = true;
    if (peer->lane_accepted)
        route_notice_opened(peer, sources_descriptor());
}

void route_take_request(struct message *request)
{
    int version = message_get_int(request);
    message_get_string(request);
    bool ours = message_get_int(request) == LINK_MAGIC;
    bool allowed = version == PROTOCOL_VERSION && task.route_policy != PvmDontRoute;
    struct peer *peer = allowed ? peer_get(request->source) : NULL;
    struct route *route = peer ? route_of(peer) : NULL;

    if (route && ours) {
        recognise_ours(peer);
        stock_route_answer(peer->tid, NULL, true);
    } else if (route && route->state == ROUTE_ASKED && task.tid < peer->tid) {
        /* The requests have crossed, and the higher tid answers. */
    } else if (route && (route->state == ROUTE_NEW || route->state == ROUTE_ASKED)) {
        route->state = ROUTE_GRANTING;
        route_start_listening(peer);
    } else {
        stock_route_answer(request->source, NULL, false);
    }
}

void route_take_answer(struct peer *peer, struct message *answer)
{
    struct route *route = peer->route;
    if (!route || route->state != ROUTE_ASKED)
        return;
    int version = message_get_int(answer), refused = message_get_int(answer);
    const char *address = message_get_string(answer);
    if (message_get_int(answer) == LINK_MAGIC) {
        recognise_ours(peer);
        return;
    }
    bool granted = version == PROTOCOL_VERSION && !refused;
    int socket = granted ? address_connect(address, CONNECT_MILLISECONDS) : -1;
    route->state = socket >= 0 && route_start_reading(peer, socket) ? ROUTE_STOCK : ROUTE_REFUSED;
    route->holding = route->state == ROUTE_STOCK && task.daemon_is_ours;
}

static void listen_now(struct peer *peer)
{
    if (peer->route->state == ROUTE_GRANTING)
        stock_route_grant(peer);
    else if (peer->route->state == ROUTE_OFFERING)
        token_route_offer(peer);
}

/* A master learns its public address only when it adds a host. This may run in a callback, which
 * cannot wait, so the peer's tid goes as the wait id; no request's is that large. */
void route_start_listening(struct peer *peer)
{
    struct message *request = NULL;
    if (!is_local(peer) && task.host_address >> 24 == LOOPBACK_NETWORK)
        request = message_new(ENCODING_XDR);
    if (!request) {
        listen_now(peer);
        return;
    }
    request->wait_id = peer->tid;
    daemon_send(request, (struct envelope){TID_DAEMON, CONTEXT_REQUEST, TM_GETOPT});
    message_free(request);
}

bool route_take_address(struct message *reply)
{
    enum { FIELDS_BEFORE_ADDRESS = 10 };
    if (!tid_is_task(reply->wait_id))
        return false;
    message_get_ints(reply, (int[FIELDS_BEFORE_ADDRESS]){0}, FIELDS_BEFORE_ADDRESS);
    uint32_t host = address_host(message_get_string(reply));
    if (host)
        task.host_address = host;
    struct peer *peer = peer_find(reply->wait_id);
    if (peer && peer->route && !peer->route->listener.active)
        listen_now(peer);
    return true;
}

static void close_socket(int *socket)
{
    if (*socket >= 0)
        close(*socket);
    *socket = -1;
}

void route_stop_listening(struct route *route)
{
    close_socket(&route->spare);
    /* A forked child has no tid, and leaves the file to its parent. */
    if (route->listener.active && route->listener_address[0] == '/' && task.tid)
        unlink(route->listener_address);
    source_close(&route->listener);
    for (int i = 0; i < MAX_CALLERS; i++)
        source_close(&route->callers[i]);
}

static void deliver(struct message *message, void *owner)
{
    struct peer *peer = owner;
    peer->route->received++;
    message->source = peer->tid;
    if (message->context == CONTEXT_CONTROL && message->tag == TC_NOOP)
        message_free(message);
    else if (peer->route->holding)
        stock_route_hold(peer, message);
    else
        inbox_add(message);
}

static void read_some(struct peer *peer)
{
    struct route *route = peer->route;
    if (stream_read(&route->in))
        return;
    route_stop_reading(route);
    if (route->state == ROUTE_STOCK) {
        route->state = ROUTE_REFUSED;
        route_notice_closed(peer);
    }
}

static void on_ready(struct source *source)
{
    struct peer *peer = source->owner;
    read_some(peer);
    peer_release(peer);
}

bool route_start_reading(struct peer *peer, int socket)
{
    peer->route->received = 0;
    if (!stream_open(&peer->route->in, socket, on_ready, deliver, peer))
        return false;
    routes_read++;
    route_notice_opened(peer, socket);
    return true;
}

void route_stop_reading(struct route *route)
{
    routes_read -= route->in.source.active;
    stream_close(&route->in);
}

bool routes_are_in_use(void)
{
    return routes_read;
}

bool route_is_reading(const struct peer *peer)
{
    return peer->route && peer->route->in.source.active;
}

bool route_read_on(struct peer *peer, const unsigned *until, int silence_milliseconds)
{
    const int64_t silence = silence_milliseconds * INT64_C(1000000);
    int64_t deadline = clock_now() + silence;
    while (route_is_reading(peer) && (!until || (int)(*until - peer->route->received) > 0)) {
        struct pollfd route = {peer->route->in.source.descriptor, POLLIN, 0};
        if (poll(&route, 1, DRAIN_MILLISECONDS / 10) > 0) {
            read_some(peer);
            deadline = clock_now() + silence;
        } else if (clock_now() > deadline) {
            return false;
        }
    }
    return true;
}

/* A host that was cut off never closes its routes. One wait for it is enough, and the routes stay
 * open in case more comes. */
void route_drain(struct peer *peer)
{
    static int silent_host;
    static int64_t silent_until;
    if (!peer->route)
        return;
    stock_route_accept_if_called(peer);
    stock_route_release(peer->route);
    if (!route_is_reading(peer))
        return;
    if (tid_host(peer->tid) == silent_host && clock_now() < silent_until) {
        read_some(peer);
    } else if (!route_read_on(peer, NULL, DRAIN_MILLISECONDS)) {
        silent_host = tid_host(peer->tid);
        silent_until = clock_now() + 4 * DRAIN_MILLISECONDS * INT64_C(1000000);
    }
}

bool route_await_room(int socket, int milliseconds)
{
    struct pollfd waits[] = {{socket, POLLOUT, 0}, {sources_descriptor(), POLLIN, 0}};
    if (poll(waits, 2, milliseconds) > 0 && waits[1].revents) {
        sources_poll(0);
        lanes_arm(); /* quietens the doorbell */
    }
    return waits[0].revents;
}

int route_send(struct peer *peer, const struct message *message, struct envelope envelope)
{
    if (peer->route->state == ROUTE_SENDING)
        return token_route_send(peer, message, envelope);
    return stock_route_send(peer, message, envelope);
}

void route_give_way(struct peer *peer)
{
    if (!peer || !peer->route)
        return;
    if (peer->route->state == ROUTE_SENDING)
        token_route_cut(peer);
    else if (peer->route->state != ROUTE_NEW)
        peer->route->overtaken = true;
}

void route_stop_sending(struct peer *peer)
{
    struct route *route = peer->route;
    if (!route)
        return;
    route->state = ROUTE_REFUSED;
    route_stop_listening(route);
    close_socket(&route->out);
    close_socket(&route->stalled_out);
    close_socket(&route->unmarked_in);
}

void route_destroy(struct peer *peer)
{
    if (!peer->route)
        return;
    route_stop_sending(peer);
    route_stop_reading(peer->route);
    for (struct message *message; (message = peer->route->held); message_free(message))
        peer->route->held = message->links[0].next;
    free(peer->route);
    peer->route = NULL;
}
