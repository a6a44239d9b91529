/* The direct route of PVM 3.4, for peers that run stock's library. */
#include <pvmproto.h>
#include <unistd.h>

#include "core/daemon.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/route.h"
#include "core/task.h"
#include "linux.h"

enum { SET_UP_NANOSECONDS = 20000000, ROOM_MILLISECONDS = 1000 };

/* Without an address, it is a refusal. */
void stock_route_answer(int tid, const char *address, bool ours)
{
    struct message *answer = message_new(ENCODING_XDR);
    message_put_ints(answer, (int[]){PROTOCOL_VERSION, !address}, 2);
    message_put_string(answer, address ? address : "");
    if (ours)
        message_put_int(answer, LINK_MAGIC);
    link_send_control(answer, tid, TC_CONACK);
}

static void on_call(struct source *listener)
{
    struct peer *peer = listener->owner;
    struct route *route = peer->route;
    int socket = address_accept(listener->descriptor);
    if (socket >= 0 && route->listener_address[0] == '/' && !socket_peer_is_own_user(socket)) {
        close(socket);
        return;
    }
    route_stop_listening(route);
    route->state = socket >= 0 && route_start_reading(peer, socket) ? ROUTE_STOCK : ROUTE_REFUSED;
}

void stock_route_grant(struct peer *peer)
{
    struct route *route = peer->route;
    int socket = tid_host(peer->tid) == tid_host(task.tid)
                     ? address_listen_unix(route->listener_address)
                     : address_listen_tcp(task.host_address, route->listener_address);
    if (socket >= 0 && !source_add(&route->listener, socket, on_call, peer))
        close(socket);
    if (!route->listener.active)
        route->state = ROUTE_REFUSED;

    /* The peer reads this answer, and so all that we sent before it, before it connects. */
    route->overtaken = false;
    stock_route_answer(peer->tid, route->listener.active ? route->listener_address : NULL, false);
}

static bool is_being_set_up(const struct route *route)
{
    return route->state == ROUTE_ASKED || route->state == ROUTE_GRANTING;
}

static void await_set_up(struct route *route)
{
    int64_t deadline = clock_now() + SET_UP_NANOSECONDS;
    for (int64_t left; is_being_set_up(route) && (left = deadline - clock_now()) > 0;) {
        lanes_arm();
        sources_poll(left);
    }
    route->awaited = true;
}

/* There is no way back to the daemon that would keep the order, so this waits for the peer. */
static bool wait_for_room(void *argument)
{
    struct route *route = argument;
    route_await_room(route->in.source.descriptor, ROOM_MILLISECONDS);
    return route->state == ROUTE_STOCK && !daemon_is_lost();
}

int stock_route_send(struct peer *peer, const struct message *message, struct envelope envelope)
{
    struct route *route = peer->route;
    if (is_being_set_up(route) && !route->awaited)
        await_set_up(route);
    if (is_being_set_up(route))
        route->overtaken = true;
    if (route->state != ROUTE_STOCK || route->overtaken)
        return 0;
    route->overtaken =
        !stream_write(route->in.source.descriptor, message, envelope, wait_for_room, route);
    return !route->overtaken;
}
