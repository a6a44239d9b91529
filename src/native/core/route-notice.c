#include "core/route-notice.h"

#include <pvm3.h>
#include <stdlib.h>

#include "core/inbox.h"
#include "core/peer.h"
#include "core/protocol.h"
#include "core/select.h"
#include "core/task.h"

static struct interest {
    int tid; /* whose route closing; 0 for any route opening */
    int context, tag;
    int left; /* negative for no end */
    struct interest *next;
} * interests;

static void post(int context, int tag, int tid, int descriptor)
{
    struct message *notice = message_new(ENCODING_XDR);
    if (message_put_ints(notice, (int[]){tid, descriptor}, 2) < 0)
        return;
    notice->source = TID_DAEMON;
    notice->destination = task.tid;
    notice->context = context;
    notice->tag = tag;
    inbox_add(notice);
}

static void drop(struct interest **link)
{
    struct interest *interest = *link;
    *link = interest->next;
    free(interest);
}

static void announce(int key, int tid, int descriptor)
{
    for (struct interest **link = &interests, *interest; (interest = *link);) {
        if (interest->tid == key)
            post(interest->context, interest->tag, tid, descriptor);
        if (interest->tid == key && interest->left > 0 && --interest->left == 0)
            drop(link);
        else
            link = &interest->next;
    }
}

void route_notice_opened(struct peer *peer, int descriptor)
{
    if (!peer->announced)
        announce(0, peer->tid, descriptor);
    peer->announced = true;
}

void route_notice_closed(struct peer *peer)
{
    if (peer->announced)
        announce(peer->tid, peer->tid, -1);
    peer->announced = false;
}

static bool withdraw(int tid, int tag)
{
    for (struct interest **link = &interests; *link; link = &(*link)->next) {
        if ((*link)->tid == tid && (*link)->tag == tag && (*link)->context == task.context) {
            drop(link);
            return true;
        }
    }
    return false;
}

static int add(int tid, int tag, int count)
{
    struct interest *interest = malloc(sizeof *interest);
    if (!interest)
        return PvmNoMem;
    *interest = (struct interest){tid, task.context, tag, count, interests};
    interests = interest;
    return 0;
}

int route_notify(int kind, int tag, int count, const int *tids)
{
    bool cancel = kind & PvmNotifyCancel;
    if ((kind & ~PvmNotifyCancel) == PvmRouteAdd) {
        withdraw(0, tag);
        return cancel || !count ? 0 : add(0, tag, count);
    }
    int status = count < 0 || (count && !tids) ? PvmBadParam : 0;
    for (int i = 0; status == 0 && i < count; i++) {
        struct peer *peer = peer_find(tids[i]);
        if (!tid_is_task(tids[i]))
            status = PvmBadParam;
        else if (!cancel && peer && peer->announced)
            status = add(tids[i], tag, 1);
        else if (!cancel || withdraw(tids[i], tag))
            post(task.context, tag, tids[i], -1);
    }
    select_prepare();
    return status;
}

static void forget_interests(void)
{
    while (interests)
        drop(&interests);
}

TASK_HOOKS(.left = forget_interests)
