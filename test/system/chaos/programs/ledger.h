/* The ledger: a file that every task of the chaos test maps. It records what was sent and what was
 * received without going through PVM, and it outlives the tasks that are killed.
 *
 * A seat always holds one player. Each player that takes a seat is a new life. */
#ifndef CHAOS_LEDGER_H
#define CHAOS_LEDGER_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { MAX_SEATS = 32, MAX_LIVES = 8192, MAX_WORDS = 400000 };
enum { TAG_DATA = 1, TAG_EXIT = 2, TAG_WAKE = 3 };

enum trait {
    STOCK = 1,       /* linked with stock PVM */
    TYPESCRIPT = 2,  /* runs under Node */
    DAEMON_ONLY = 4, /* PvmDontRoute */
    DIRECT = 8,      /* PvmRouteDirect */
    FICKLE = 16,     /* keeps changing its route option */
    CRAMPED = 32,    /* keeps running out of shared memory */
};

/* What the director asks a player to bring upon itself. */
enum fate { LIVE, KILL_SOON, STOP_SOON, CALL_EXIT, JUST_END };

struct life {
    int tid, traits;
    char name[24];
    _Atomic int fate;
    _Atomic int buried_at; /* the number of lives when its end was seen, or 0 */
    _Atomic int watching;  /* it has asked about the end of every life below this */
    _Atomic bool started, idle;
    _Atomic int action; /* the call that it is in */
};

/* The traffic from one life to another. */
struct account {
    _Atomic int sent; /* counted once the send has returned */
    _Atomic int received;
    _Atomic bool mourned; /* the receiver has the sender's exit notice */
};

struct ledger {
    int seed, seats;
    _Atomic bool truce; /* nobody sends, so no later message can hide a lost wake-up */
    _Atomic int life_count, seated[MAX_SEATS];
    _Atomic long messages, bytes, multicasts, forks, signals, lanes, unix_routes, tcp_routes;
    _Atomic bool faulted, fault_written;
    char fault[500];
    struct life lives[MAX_LIVES];
    struct account accounts[MAX_LIVES][MAX_LIVES]; /* by receiver, then sender */
};

extern struct ledger *ledger;

void ledger_open(const char *path);

/* Records the first fault of the run, and ends this process. */
_Noreturn void fault(const char *format, ...) __attribute__((format(printf, 1, 2)));

static inline struct account *account(int from, int to)
{
    return &ledger->accounts[to][from];
}

/* Whether `watcher` was there in time to be sent something by `life`. */
static inline bool have_met(int life, int watcher)
{
    int buried_at = ledger->lives[life].buried_at;
    return life != watcher && (!buried_at || buried_at > watcher);
}

/* On a direct route, stock's library drops what it has not read when the sender ends. */
static inline bool drops_last_words(int life)
{
    return (ledger->lives[life].traits & (STOCK | DIRECT)) == (STOCK | DIRECT);
}

void seed_random(int stream);
int random_below(int limit);

#endif
