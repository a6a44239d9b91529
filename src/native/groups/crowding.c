#include "groups/crowding.h"

#include <sched.h>

#include "core/task.h"
#include "lane/relax.h"
#include "linux.h"

enum {
    MILLISECOND = 1000000,
    POLLS_PER_CLOCK_READ = 16,
    UNBROKEN_SPIN = 50000, /* nanoseconds; others than members may want the core too */
    HOGGED = MILLISECOND,  /* a yield this long went to a process that was computing */
    LONG_REST = 80 * MILLISECOND,
    QUICK_YIELDS_TO_FORGIVE = 100,
    VAIN_YIELDS_TO_STOP = 3,
    WAITS_WITHOUT_YIELD = 32,
};

/* Something that is put off for longer each time it is needed again. */
struct backoff {
    int64_t resume_at, rest;
};

static struct backoff yielding, moving;
static int quick_yields, vain_yields;

static void back_off(struct backoff *backoff, int64_t now)
{
    backoff->resume_at = now + backoff->rest;
    if (backoff->rest < LONG_REST)
        backoff->rest = 4 * backoff->rest + MILLISECOND;
}

void crowding_arrive(struct board_place *place, int round, int *core)
{
    if (*core != NO_CORE)
        atomic_fetch_sub_explicit(&place->due[round][*core], 1, memory_order_relaxed);
    *core = current_core();
    if (*core >= 0 && *core < TALLIED_CORES)
        atomic_fetch_add_explicit(&place->due[!round][*core], 1, memory_order_relaxed);
    else
        *core = NO_CORE;
}

/* A process that is computing keeps the core for a whole time slice. While that goes on
 * happening it is better not to poll, since a task that is woken goes first. */
static int64_t yield_core(int64_t before)
{
    sched_yield();
    int64_t now = clock_now();
    if (now - before < HOGGED) {
        quick_yields += quick_yields < QUICK_YIELDS_TO_FORGIVE;
    } else {
        if (quick_yields == QUICK_YIELDS_TO_FORGIVE)
            yielding.rest = 0;
        quick_yields = 0;
        back_off(&yielding, now);
    }
    return now;
}

/* The kernel shares a core among sessions before it does among tasks. So the yield of a task that
 * was started from a shell tends to come straight back, and it has to sleep to make way. */
static bool yield_is_worth_trying(void)
{
    if (vain_yields < VAIN_YIELDS_TO_STOP)
        return true;
    if (++vain_yields == VAIN_YIELDS_TO_STOP + WAITS_WITHOUT_YIELD)
        vain_yields = VAIN_YIELDS_TO_STOP - 1;
    return false;
}

bool crowding_poll(const struct board_place *place, int round, int core, bool (*done)(void *),
                   void *argument)
{
    int64_t began = clock_now(), deadline = began + task.spin_microseconds * INT64_C(1000);
    for (int64_t now = began; !done(argument);) {
        bool core_is_wanted = core != NO_CORE && place->due[round][core] > 0;
        if (now >= deadline)
            return false;
        if (core != NO_CORE && !core_is_wanted && now - began < UNBROKEN_SPIN) {
            for (int poll = 0; poll < POLLS_PER_CLOCK_READ && !done(argument); poll++)
                relax();
            now = clock_now();
            continue;
        }
        if (now < yielding.resume_at || (core_is_wanted && !yield_is_worth_trying()))
            return false;
        now = yield_core(now);
        /* Once the round is over, its tally counts for the round after next. */
        if (core_is_wanted && place->due[round][core] > 0 && !done(argument)) {
            vain_yields++;
            return false;
        }
        if (core_is_wanted)
            vain_yields = 0;
    }
    return true;
}

/* Tasks that yield never leave a core idle, so the kernel takes long to even them out. It may also
 * have had its reasons, so a task that is moved back tries less and less often. */
int crowding_better_core(const struct board_place *place, int round, int core)
{
    if (core == NO_CORE || place->due[!round][core] < 2 || quick_yields < 2)
        return NO_CORE;
    static uint32_t allowed;
    if (!allowed)
        allowed = allowed_cores();
    int best = core;
    for (int other = 0; other < TALLIED_CORES; other++)
        if ((allowed >> other & 1) && place->due[!round][other] < place->due[!round][best])
            best = other;
    if (place->due[!round][best] + 2 > place->due[!round][core])
        return NO_CORE;
    int64_t now = clock_now();
    if (now < moving.resume_at || now < yielding.resume_at)
        return NO_CORE;
    back_off(&moving, now);
    return best;
}
