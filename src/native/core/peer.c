#include "core/peer.h"

#include <pvm3.h>
#include <pvmproto.h>
#include <stdlib.h>

#include "core/daemon.h"
#include "core/lanes.h"
#include "core/route-notice.h"
#include "core/route.h"

enum { BUCKETS = 1024, HOST_SHIFT = 18 };

static struct peer *buckets[BUCKETS];
static unsigned count;

static inline struct peer **link_to(int tid)
{
    unsigned hash = (unsigned)tid + ((unsigned)tid >> HOST_SHIFT) * 97;
    struct peer **link = &buckets[hash % BUCKETS];
    while (*link && (*link)->tid != tid)
        link = &(*link)->next;
    return link;
}

struct peer *peer_find(int tid)
{
    return *link_to(tid);
}

struct peer *peer_get(int tid)
{
    struct peer **link = link_to(tid);
    if (*link)
        return *link;
    struct message *request = message_new(ENCODING_XDR);
    const int fields[] = {PvmTaskExit, CONTEXT_CONTROL, TC_TASKEXIT, 1, tid};
    if (message_put_ints(request, fields, 5) == 0 && (*link = calloc(1, sizeof **link))) {
        (*link)->tid = tid;
        count++;
        daemon_send(request, (struct envelope){TID_DAEMON, CONTEXT_REQUEST, TM_NOTIFY});
    }
    message_free(request);
    return *link;
}

static void destroy(struct peer *peer)
{
    *link_to(peer->tid) = peer->next;
    count--;
    route_destroy(peer);
    free(peer);
}

void peer_release(struct peer *peer)
{
    if (peer->ended && !peer->busy && !route_is_reading(peer))
        destroy(peer);
}

void peer_ended(struct peer *peer)
{
    peer->ended = true;
    peer->congested = peer->full = false;
    lanes_forget(peer);
    route_stop_sending(peer);
    route_notice_closed(peer);
    peer_release(peer);
}

void peer_for_each(void (*visit)(struct peer *peer))
{
    for (int i = 0; count && i < BUCKETS; i++) {
        for (struct peer *peer = buckets[i], *next; peer; peer = next) {
            next = peer->next;
            visit(peer);
        }
    }
}

void peers_clear(void)
{
    peer_for_each(destroy);
}
