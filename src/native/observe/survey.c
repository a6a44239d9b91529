/* Tells the daemon what this task is stuck on. src/wire/survey.ts reads the answer. */
#include <poll.h>
#include <sys/time.h>

#include "core/daemon.h"
#include "core/queue.h"
#include "core/route.h"
#include "core/send.h"
#include "linux.h"
#include "observe/observe.h"

enum { TAG_ANSWER = (int)0x80017002, MAX_LISTED_MESSAGES = 1024 };
enum pending { PENDING_NOTHING, PENDING_TIMER, PENDING_SEND };

bool survey_is_pending;

static bool route_holds_bytes;

static void check_route(struct peer *peer)
{
    const struct route *route = peer->route;
    if (!route)
        return;
    const int sockets[] = {route->out, route->stalled_out,
                           route->in.source.active ? route->in.source.descriptor : -1};
    for (size_t i = 0; i < sizeof sockets / sizeof *sockets; i++)
        route_holds_bytes |= sockets[i] >= 0 && socket_undelivered_bytes(sockets[i]) > 0;
}

/* What could end the wait, or another task's, without any task's doing. */
static enum pending find_pending(void)
{
    struct itimerval alarm;
    if (getitimer(ITIMER_REAL, &alarm) == 0 && timerisset(&alarm.it_value))
        return PENDING_TIMER;
    route_holds_bytes = false;
    peer_for_each(check_route);
    return route_holds_bytes ? PENDING_SEND : PENDING_NOTHING;
}

static void put_queue(struct message *answer)
{
    int count = 0;
    for (struct message *message = NULL; (message = queue_next(message));)
        count++;
    int listed = count < MAX_LISTED_MESSAGES ? count : MAX_LISTED_MESSAGES;
    message_put_ints(answer, (int[]){count, listed}, 2);
    for (struct message *message = NULL; listed-- > 0 && (message = queue_next(message));)
        message_put_ints(
            answer, (int[]){message->source, message->tag, message->context, message->length}, 4);
}

static bool has_unread_input(void)
{
    return poll(&(struct pollfd){.fd = sources_descriptor(), .events = POLLIN}, 1, 0) != 0;
}

OUT_OF_LINE void observe_answer_survey(void)
{
    static unsigned last_identity;
    if (awaited.kind == AWAIT_NOTHING || has_unread_input())
        return;
    survey_is_pending = false;
    if (!awaited.identity)
        awaited.identity = ++last_identity;

    /* The first field is the same in two answers only if the task did nothing between them. */
    struct message *answer = message_new(ENCODING_XDR);
    message_put_ints(answer, (int[]){awaited.identity + sends_by_socket, find_pending(), 1}, 3);
    message_put_ints(
        answer, (int[]){awaited.timed, awaited.kind, awaited.from, awaited.tag, awaited.number}, 5);
    message_put_string(answer, awaited.name ? awaited.name : "");
    put_queue(answer);
    if (!message_error(answer))
        daemon_send(answer, (struct envelope){TID_DAEMON, CONTEXT_REQUEST, TAG_ANSWER});
    message_free(answer);
}
