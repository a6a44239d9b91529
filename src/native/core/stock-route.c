/* The direct route of PVM 3.4, for peers that run stock's library. */
#include <fcntl.h>
#include <poll.h>
#include <pvmproto.h>
#include <unistd.h>

#include "core/daemon.h"
#include "core/inbox.h"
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
    if (route->spare >= 0)
        close(route->spare);
    route->spare = -1;
    int socket = address_accept(listener->descriptor);
    if (socket >= 0 && route->listener_address[0] == '/' && !socket_peer_is_own_user(socket)) {
        close(socket);
        return;
    }
    route_stop_listening(route);
    route->state = socket >= 0 && route_start_reading(peer, socket) ? ROUTE_STOCK : ROUTE_REFUSED;
}

/* The peer sends as soon as it has connected, and may have ended before we accept. */
void stock_route_accept_if_called(struct peer *peer)
{
    struct source *listener = &peer->route->listener;
    if (peer->route->state == ROUTE_GRANTING && listener->active &&
        poll(&(struct pollfd){listener->descriptor, POLLIN, 0}, 1, 0) > 0)
        on_call(listener);
}

void stock_route_grant(struct peer *peer)
{
    struct route *route = peer->route;
    int socket = tid_host(peer->tid) == tid_host(task.tid)
                     ? address_listen_unix(route->listener_address)
                     : address_listen_tcp(task.host_address, route->listener_address);
    if (socket >= 0 && !source_add(&route->listener, socket, on_call, peer))
        close(socket);

    /* A call that could not be accepted would take the peer's messages with it. */
    if (route->listener.active && (route->spare = fcntl(socket, F_DUPFD_CLOEXEC, socket)) < 0)
        route_stop_listening(route);
    if (!route->listener.active)
        route->state = ROUTE_REFUSED;

    /* The peer reads this answer, and so all that we sent before it, before it connects. */
    route->overtaken = false;
    stock_route_answer(peer->tid, route->listener.active ? route->listener_address : NULL, false);
}

void stock_route_release(struct route *route)
{
    struct message *in_order = NULL, *message;
    while ((message = route->held)) {
        route->held = message->links[0].next;
        message->links[0].next = in_order;
        in_order = message;
    }
    route->holding = false;
    while ((message = in_order)) {
        in_order = message->links[0].next;
        inbox_add(message);
    }
}

/* Our daemon tells a task's status only after it has passed on all that the task has written. This
 * runs in a callback, which cannot wait, so the peer's tid goes as the wait id. */
void stock_route_hold(struct peer *peer, struct message *message)
{
    struct route *route = peer->route;
    message->links[0].next = route->held;
    route->held = message;
    if (message->links[0].next)
        return;
    struct message *request = message_new(ENCODING_XDR);
    if (message_put_ints(request, &peer->tid, 1) == 0) {
        request->wait_id = peer->tid;
        daemon_send(request, (struct envelope){TID_DAEMON, CONTEXT_REQUEST, TM_PSTAT});
    } else {
        stock_route_release(route);
    }
    message_free(request);
}

bool stock_route_take_status(const struct message *reply)
{
    struct peer *peer = peer_find(reply->wait_id);
    if (peer && peer->route)
        stock_route_release(peer->route);
    return tid_is_task(reply->wait_id);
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
