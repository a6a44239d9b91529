/* pvm_barrier. The server settles every case. But when all of a group's members have passed a
 * barrier together on its host, it gives them a lease, under which they meet on the board.
 *
 * All that they share there is one word, changed only by atomic operations, so a task that is
 * killed at any point leaves it sound. The last to arrive flips ROUND and clears the rest; one bit
 * is enough, since no round can end without each of the waiters of the one before.
 *
 * A holder that finds the lease ended, or needs the server, sets CLOSED. That fixes the count for
 * good. Each holder then goes to the server with that count, so no arrival is lost or counted
 * twice. */
#include <pvm3.h>

#include "core/receive.h"
#include "core/request.h"
#include "groups/crowding.h"
#include "groups/group.h"
#include "linux.h"
#include "observe/observe.h"
#include "public.h"
#include "services/trace.h"

enum {
    ARRIVED = (1 << 20) - 1,
    DOZERS = 1 << 27,   /* someone waits on the word itself */
    SLEEPERS = 1 << 28, /* someone waits for a message */
    CLOSED = 1 << 29,
    ROUND = 1 << 30,
};

/* A dozing task is quick to wake but takes no messages, so it dozes in short spells, and only for
 * as long as a wake-up through the daemon would be a noticeable part of the wait. */
enum { DOZE_NANOSECONDS = 4000000, DOZES = 4 };

struct waiter {
    struct group *group;
    struct group_lease lease;
    uint32_t round;
};

static bool wait_is_over(void *argument)
{
    const struct waiter *waiter = argument;
    const struct board_place *place = waiter->lease.place;
    return (place->arrivals & (ROUND | CLOSED)) != waiter->round ||
           place->lease != waiter->lease.id;
}

/* Sets a flag for this round alone. Returns the word, or 0 if the round is over. */
static uint32_t raise_flag(const struct waiter *waiter, uint32_t flag)
{
    _Atomic uint32_t *arrivals = &waiter->lease.place->arrivals;
    uint32_t word = *arrivals;
    while ((word & (ROUND | CLOSED)) == waiter->round)
        if (atomic_compare_exchange_weak(arrivals, &word, word | flag))
            return word | flag;
    return 0;
}

/* A task killed before it gets here ends the lease, and then the server wakes everyone. */
static void wake_waiters(const struct waiter *waiter, uint32_t word)
{
    if (word & DOZERS)
        futex_wake_all(&waiter->lease.place->arrivals);
    if ((word & SLEEPERS) && group_refresh(waiter->group) >= 0) {
        struct group_view *view = waiter->group->view;
        view->references++;
        /* Slots have gaps, which are no tids. */
        for (int start = 0, end = 0; start < view->slot_count; start = ++end) {
            while (end < view->slot_count && view->slots[end] != EMPTY_SLOT)
                end++;
            if (end > start)
                group_wake(view->slots + start, end - start);
        }
        view_release(view);
    }
}

static int await_others(struct waiter *waiter)
{
    observe_idle();
    if (crowding_poll(waiter->lease.place, waiter->round != 0, waiter->group->lease.core,
                      wait_is_over, waiter))
        return PvmOk;
    for (int doze = 0; doze < DOZES; doze++) {
        int status = doze > 0 ? wait_until(wait_is_over, waiter, 0) : 0;
        if (status != 0)
            return status;
        uint32_t word = raise_flag(waiter, DOZERS);
        if (word)
            futex_wait(&waiter->lease.place->arrivals, word, DOZE_NANOSECONDS);
        if (wait_is_over(waiter))
            return PvmOk;
    }
    return raise_flag(waiter, SLEEPERS) ? wait_until(wait_is_over, waiter, FOREVER) : PvmOk;
}

enum outcome { NOT_ARRIVED, ARRIVED_IN_VAIN, PASSED };

/* Returns an outcome or an error. */
static int meet_on_board(struct waiter *waiter)
{
    struct board_place *place = waiter->lease.place;
    _Atomic uint32_t *arrivals = &place->arrivals;
    uint32_t word = *arrivals;
    waiter->round = word & ROUND; /* it cannot change until this task has arrived */
    int *core = &waiter->group->lease.core, better_core = NO_CORE;
    crowding_arrive(place, waiter->round != 0, core);
    bool last;
    do {
        if (word & CLOSED)
            return NOT_ARRIVED;
        last = (int)(word & ARRIVED) + 1 == waiter->lease.holders;
        if (last && better_core == NO_CORE)
            better_core = crowding_better_core(place, waiter->round != 0, *core);
    } while (!atomic_compare_exchange_weak(arrivals, &word, last ? ~word & ROUND : word + 1));
    if (last) {
        wake_waiters(waiter, word);
        if (better_core != NO_CORE)
            move_to_core(better_core);
        return PASSED;
    }
    int status = await_others(waiter);
    if (status < 0)
        return status;
    return (*arrivals & ROUND) != waiter->round ? PASSED : ARRIVED_IN_VAIN;
}

/* `fields` are the count and the three of the handover. */
static int meet_at_server(struct group *group, const int fields[4])
{
    bool on_board = board_available();
    unsigned sends_in_transit = group_sends_in_transit();
    struct message *reply;
    group->lease.id = 0;
    int holders = group_ask(GROUP_BARRIER, group->name, fields, on_board ? 4 : 1, &reply);
    if (holders < 0)
        return holders;
    struct board_place *place = on_board ? board_place(message_get_int(reply)) : NULL;
    if (place)
        group->lease =
            (struct group_lease){message_get_int(reply), holders, place, sends_in_transit, NO_CORE};
    return reply_finish(reply, PvmOk);
}

/* Programs count on finding, after a barrier, all that was sent before it. Lanes deliver at once,
 * but only the server's reply is sure to come after a message that went through the daemon. */
static bool lease_covers(const struct group_lease *lease, int count)
{
    return lease->place->lease == lease->id && (count == lease->holders || count == -1) &&
           lease->sends_in_transit == group_sends_in_transit();
}

/* A program that only passes quick barriers must still run its handlers, and notice a lost daemon.
 */
static int take_messages_if_due(void)
{
    static int64_t last;
    int64_t now = clock_coarse();
    if (now == last)
        return PvmOk;
    last = now;
    return group_take_messages(0);
}

static int meet(struct group *group, int count)
{
    int status = group->lease.id ? take_messages_if_due() : PvmOk;
    if (status < 0)
        return status;
    if (!group->lease.id)
        return meet_at_server(group, (int[]){count, 0, 0, false});
    struct waiter waiter = {.group = group, .lease = group->lease};
    int outcome = lease_covers(&waiter.lease, count) ? meet_on_board(&waiter) : NOT_ARRIVED;
    if (outcome < 0 || outcome == PASSED)
        return outcome < 0 ? outcome : PvmOk;

    uint32_t word = atomic_fetch_or(&waiter.lease.place->arrivals, CLOSED);
    if (!(word & CLOSED))
        wake_waiters(&waiter, word);
    bool arrived = outcome == ARRIVED_IN_VAIN;
    if (arrived && (word & ROUND) != waiter.round)
        return PvmOk;
    int handover[] = {arrived ? waiter.lease.holders : count, waiter.lease.id, word & ARRIVED,
                      arrived};
    return meet_at_server(group, handover);
}

static int barrier(struct group *group, int count)
{
    observe_await((struct awaited){.kind = AWAIT_BARRIER, .number = count, .name = group->name});
    int status = meet(group, count);
    observe_await_end();
    return status;
}

PUBLIC int pvm_barrier(char *name, int count)
{
    TRACE_ENTER(TEV_BARRIER, TRACE_STRING(GN, name), TRACE_INT(GBC, count));
    return TRACE_RETURN(group_call(name, barrier, count));
}
