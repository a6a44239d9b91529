/* A wait has three stages, each cheaper for the host and slower to answer than the one before:
 * polling memory, offering the core to other tasks between polls, and sleeping. How the last waits
 * went decides which stages the next one tries. */
#include "core/wait.h"

#include <errno.h>
#include <pvm3.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "core/daemon.h"
#include "core/error.h"
#include "core/handler.h"
#include "core/inbox.h"
#include "core/lanes.h"
#include "core/link.h"
#include "core/placement.h"
#include "core/route.h"
#include "core/select.h"
#include "core/source.h"
#include "core/task.h"
#include "lane/relax.h"
#include "linux.h"
#include "observe/observe.h"

enum {
    POLLS = 192,
    YIELDS_PER_SOCKET_POLL = 4,
    SWITCH_NANOSECONDS = 600,          /* the least that letting another task run adds to a yield */
    HOGGED_CORE_NANOSECONDS = 1000000, /* a yield this long let in one that was computing */
    PAIRED_YIELD_FACTOR = 6,           /* lone yields that one other waiting task can add */
    MAX_REST_FACTOR = 32,
    MAX_REST_NANOSECONDS = 250000000,
    RESTING_POLL_NANOSECONDS = 40000, /* enough for a peer on another core to wake and answer */
    SLEEPS_PER_RESTING_POLL = 64,
    IDLE_SPIN_FRACTION = 16,
    MESSAGES_PER_CLOCK_READ = 256,
    FLOOD_NANOSECONDS = 100000000, /* how long past its time a wait goes on taking messages */
    FIRST_NAP_NANOSECONDS = 510000000,
    MAX_NAP_DOUBLINGS = 5,
};

bool wait_will_sleep;

static struct {
    bool core_is_shared; /* polling would only keep the sender off the core */
    unsigned idle_waits; /* in a row, that outlasted any spin */
    int64_t rest_until;  /* no yields before then: each would cost a whole time slice */
    int64_t rest_length;
    unsigned rest_factor, sleeps;
} lately;

struct wait {
    bool (*done)(void *argument);
    void *argument;
    int64_t timeout;
    int tid, tag; /* of the messages that can end it */
    bool may_spin, slept;
    int64_t began, now; /* 0 until the wait has read the clock */
    unsigned polls, yields, naps, messages;
};

static int64_t elapsed(struct wait *wait)
{
    wait->now = clock_now();
    if (!wait->began)
        wait->began = wait->now;
    return wait->now - wait->began;
}

static int64_t spin_limit(void)
{
    return task.spin_microseconds * INT64_C(1000);
}

/* One long yield may be chance. Rests grow while the next comes soon after each. */
static void start_rest(int64_t began, int64_t lost)
{
    bool again = began - lately.rest_until < lately.rest_length + lost;
    lately.rest_factor = !again                                 ? 1
                         : lately.rest_factor < MAX_REST_FACTOR ? 2 * lately.rest_factor
                                                                : MAX_REST_FACTOR;
    lately.rest_length = lost * lately.rest_factor;
    if (lately.rest_length > MAX_REST_NANOSECONDS)
        lately.rest_length = MAX_REST_NANOSECONDS;
    lately.rest_until = began + lost + lately.rest_length;
}

/* A system call takes from 50 ns to well over a microsecond, depending on the hypervisor. */
static int64_t longest_lone_yield(void)
{
    static int64_t system_call = INT64_MAX;
    for (int tries = system_call == INT64_MAX ? 4 : 0; tries > 0; tries--) {
        int64_t before = clock_now();
        getppid();
        int64_t took = clock_now() - before;
        system_call = took < system_call ? took : system_call;
    }
    return 2 * system_call + SWITCH_NANOSECONDS;
}

static void yield(struct wait *wait)
{
    int64_t before = wait->now;
    sched_yield();
    int64_t away = clock_now() - before;
    lately.core_is_shared = away > longest_lone_yield();
    placement_note_yield(lately.core_is_shared && away < PAIRED_YIELD_FACTOR * longest_lone_yield(),
                         before);
    if (away > HOGGED_CORE_NANOSECONDS)
        start_rest(before, away);
    if (++wait->yields % YIELDS_PER_SOCKET_POLL == 0 || routes_are_in_use())
        sources_poll(0);
}

static int fall_asleep(struct wait *wait, int64_t timeout)
{
    if (lanes_have_slack()) {
        int64_t nap = (int64_t)FIRST_NAP_NANOSECONDS << wait->naps;
        timeout = nap < timeout ? nap : timeout;
    }
    bool quiet = handlers_exist() ? lanes_arm() : lanes_arm_for(wait->tid, wait->tag);
    wait_will_sleep = true;
    bool done = wait->done(wait->argument);
    wait_will_sleep = false;
    if (RARELY(survey_is_pending) && quiet && !done)
        observe_answer_survey();
    int ready = quiet && !done ? sources_poll(timeout) : 1;
    lanes_disarm();
    wait->slept = true;
    if (ready < 0)
        return error_because(PvmSysErr, "cannot wait for messages: %s", strerror(errno));
    if (ready == 0 && wait->naps < MAX_NAP_DOUBLINGS)
        wait->naps++;
    return done;
}

/* Nothing has come. Returns 0 to look again, 1 if the wait is over after all, or an error. */
static int pass_time(struct wait *wait, int64_t waited)
{
    int64_t limit = lately.idle_waits > 1 ? 0
                    : lately.idle_waits   ? spin_limit() / IDLE_SPIN_FRACTION
                                          : spin_limit();
    if (wait->may_spin) {
        wait->polls = 0;
        if (wait->now >= lately.rest_until && waited < limit) {
            yield(wait);
            return 0;
        }
        /* A wait that this poll ends leaves the count alone, so the next one polls too. */
        if (wait->now < lately.rest_until && waited < RESTING_POLL_NANOSECONDS &&
            lanes_are_in_use() && lately.sleeps % SLEEPS_PER_RESTING_POLL == 0)
            return 0;
        lately.sleeps++;
    }
    int result = fall_asleep(wait, wait->timeout == FOREVER ? FOREVER : wait->timeout - waited);
    if (wait->may_spin)
        lately.idle_waits = elapsed(wait) > spin_limit() ? lately.idle_waits + 1 : 0;
    return result;
}

static bool is_flooded_past_its_time(struct wait *wait)
{
    if (++wait->messages % MESSAGES_PER_CLOCK_READ)
        return false;
    sources_poll_if_due();
    return wait->timeout != FOREVER && elapsed(wait) - FLOOD_NANOSECONDS > wait->timeout;
}

static inline int run(struct wait *wait)
{
    sources_poll_if_due();
    for (bool last_look = false;;) {
        if (wait->done(wait->argument))
            return 1;
        int result = inbox_dispatch();
        if (result < 0 || (result > 0 && is_flooded_past_its_time(wait)))
            return result < 0 ? result : wait->done(wait->argument);
        if (result > 0)
            continue;
        if (daemon_is_lost())
            return daemon_failure();
        if (last_look)
            return 0;
        if (wait->timeout)
            observe_idle();

        if (wait->may_spin && lanes_are_in_use() && !lately.core_is_shared &&
            wait->polls++ < POLLS) {
            relax();
            continue;
        }
        int64_t waited = wait->timeout ? elapsed(wait) : 0;
        if ((last_look = waited >= wait->timeout))
            sources_poll(0);
        else if ((result = pass_time(wait, waited)))
            return result;
    }
}

static inline int wait_for(struct wait wait)
{
    int result = run(&wait);
    if ((wait.polls || wait.yields) && !wait.slept)
        lately.idle_waits = 0;
    select_prepare();
    return result;
}

int wait_for_message(bool (*done)(void *argument), void *argument, int64_t timeout, int tid,
                     int tag)
{
    bool may_spin =
        timeout && task.spin_microseconds && (lanes_are_in_use() || routes_are_in_use());
    return wait_for((struct wait){.done = done,
                                  .argument = argument,
                                  .timeout = timeout,
                                  .tid = tid,
                                  .tag = tag,
                                  .may_spin = may_spin});
}

int wait_until(bool (*done)(void *argument), void *argument, int64_t timeout)
{
    return wait_for_message(done, argument, timeout, ANY, ANY);
}

int wait_asleep(bool (*done)(void *argument), void *argument, int64_t timeout)
{
    return wait_for((struct wait){
        .done = done, .argument = argument, .timeout = timeout, .tid = ANY, .tag = ANY});
}

int wake_task(int tid)
{
    struct peer *peer = peer_get(tid);
    if (peer && peer->lane_accepted) {
        atomic_thread_fence(memory_order_seq_cst);
        if (lane_wake(peer->lane))
            return 0;
    } else if (peer) {
        lanes_offer(peer);
    }
    return link_send(message_new(ENCODING_XDR), tid);
}
