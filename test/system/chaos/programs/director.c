/* Seats the players, and kills, stops and replaces them until there have been enough messages and
 * kills. After each round it calls a truce, in which every account must come to balance.
 *
 *     director SEED MESSAGES KILLS PATIENCE_SECONDS DAEMON_PID KIND@HOST...
 *
 * It prints its counts, and the fault if there was one, as JSON. */
#define _GNU_SOURCE
#include <pvm3.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "ledger.h"

enum { BLOWS_PER_ROUND = 30, MILLISECOND = 1000 };

static const struct kind {
    const char *name, *program;
    int traits;
} kinds[] = {
    {"c", "player-c", 0},
    {"c-daemon", "player-c", DAEMON_ONLY},
    {"c-direct", "player-c", DIRECT},
    {"c-fickle", "player-c", FICKLE},
    {"c-cramped", "player-c", CRAMPED},
    {"fortran", "player-fortran", 0},
    {"fortran-direct", "player-fortran", DIRECT},
    {"ts", "player.ts", TYPESCRIPT},
    {"ts-cramped", "player.ts", TYPESCRIPT | CRAMPED},
    {"ts-daemon", "player.ts", TYPESCRIPT | DAEMON_ONLY},
    {"stock", "player-stock", STOCK | DAEMON_ONLY},
    {"stock-direct", "player-stock", STOCK | DIRECT},
    {"saboteur", "saboteur", 0},
};

static struct seat {
    const struct kind *kind;
    char *host;
    bool doomed, stopped;
} seats[MAX_SEATS];

static long wanted_messages, wanted_kills, kills, exits, stops, truces;
static int patience, daemon_pid;

static struct life *player(int seat)
{
    return &ledger->lives[ledger->seated[seat]];
}

static void seat_player(int seat)
{
    const struct kind *kind = seats[seat].kind;
    int number = ledger->life_count;
    struct life *life = &ledger->lives[number];
    char text[500];
    if (number == MAX_LIVES)
        fault("the test has run out of lives");
    life->traits = kind->traits;
    snprintf(life->name, sizeof life->name, "%s#%d", kind->name, number);
    snprintf(text, sizeof text, "%d", number);
    setenv("CHAOS_LIFE", text, 1);
    snprintf(text, sizeof text, "%s/%s",
             getenv(kind->traits & TYPESCRIPT ? "CHAOS_SOURCES" : "CHAOS_PROGRAMS"), kind->program);
    if (pvm_spawn(text, NULL, PvmTaskHost, seats[seat].host, 1, &life->tid) != 1)
        fault("failed: spawning %s gave %d", life->name, life->tid);
    pvm_notify(PvmTaskExit, TAG_EXIT, 1, &life->tid);
    ledger->seated[seat] = number;
    ledger->life_count++;
    seats[seat].doomed = seats[seat].stopped = false;
}

static void replace(int tid)
{
    int seat = 0;
    while (player(seat)->tid != tid)
        seat++;
    if (!seats[seat].doomed)
        fault("crashed: %s has ended unasked", player(seat)->name);
    player(seat)->buried_at = ledger->life_count;
    seat_player(seat);
}

static void pass_time(int microseconds)
{
    int tid, status = pvm_trecv(-1, TAG_EXIT, &(struct timeval){0, microseconds});
    if (status < 0 || ledger->faulted)
        fault("failed: the director's receive gave %d", status);
    if (status > 0 && pvm_upkint(&tid, 1, 1) == 0)
        replace(tid);
}

static void wake(int seat)
{
    pvm_initsend(PvmDataDefault);
    pvm_send(player(seat)->tid, TAG_WAKE);
}

static void resume_stopped(void)
{
    for (int seat = 0; seat < ledger->seats; seat++) {
        if (seats[seat].stopped)
            pvm_sendsig(player(seat)->tid, SIGCONT);
    }
}

static void end_player(int seat)
{
    int draw = random_below(10);
    seats[seat].doomed = true;
    ++*(draw < 8 ? &kills : &exits);
    if (draw < 3)
        pvm_sendsig(player(seat)->tid, SIGKILL);
    else
        player(seat)->fate = draw < 8 ? KILL_SOON : draw == 8 ? CALL_EXIT : JUST_END;
}

static void stop_player(int seat)
{
    seats[seat].stopped = true;
    stops++;
    if (random_below(2))
        pvm_sendsig(player(seat)->tid, SIGSTOP);
    else
        player(seat)->fate = STOP_SOON;
}

static void stop_daemon(void)
{
    stops++;
    kill(daemon_pid, SIGSTOP);
    usleep(random_below(30 * MILLISECOND));
    kill(daemon_pid, SIGCONT);
}

/* Node is slow to start, so it is mostly left to play. Any player may be hit while it enrols. */
static void strike(void)
{
    int seat = random_below(ledger->seats), draw = random_below(20);
    bool spared = random_below(seats[seat].kind->traits & TYPESCRIPT ? 6 : 1);
    if (seats[seat].doomed)
        return;
    if (draw == 0)
        stop_daemon();
    else if (draw < 5 || spared)
        stop_player(seat);
    else
        end_player(seat);
}

/* These describe something that has yet to happen, or give NULL. */
static char awaited[200];
#define AWAITED(...) (snprintf(awaited, sizeof awaited, __VA_ARGS__), awaited)

static const char *missing_messages(void)
{
    long due = wanted_messages * (kills < wanted_kills ? kills : wanted_kills) / wanted_kills;
    return ledger->messages < due ? "messages have stopped" : NULL;
}

static const char *unmet_fate(void)
{
    for (int seat = 0; seat < ledger->seats; seat++) {
        struct life *life = player(seat);
        if (seats[seat].doomed || life->fate != LIVE || !life->started)
            return AWAITED("%s has not %s, and is in action %d", life->name,
                           life->started ? "met its fate" : "started", life->action);
    }
    return NULL;
}

static const char *open_account(int from, int to)
{
    const struct life *sender = &ledger->lives[from], *receiver = &ledger->lives[to];
    const struct account *traffic = account(from, to);
    if (traffic->received < traffic->sent && !(sender->buried_at && drops_last_words(to)))
        return AWAITED("%s has %d of the %d messages from %s", receiver->name, traffic->received,
                       traffic->sent, sender->name);
    if (sender->buried_at && from < receiver->watching && !traffic->mourned)
        return AWAITED("%s lacks the exit notice of %s", receiver->name, sender->name);
    return NULL;
}

static const char *unsettled(void)
{
    for (int seat = 0; seat < ledger->seats; seat++) {
        if (!player(seat)->idle)
            return AWAITED("%s is still in action %d", player(seat)->name, player(seat)->action);
    }
    for (int seat = 0; seat < ledger->seats; seat++) {
        for (int from = 0, to = ledger->seated[seat]; from < ledger->life_count; from++) {
            if (have_met(from, to) && open_account(from, to))
                return awaited;
        }
    }
    return NULL;
}

/* Patience is counted in turns, so that a host which stalls the director does not use it up. */
static void await(const char *(*missing)(void), bool traffic_is_progress)
{
    enum { TURN = 5 * MILLISECOND, TURNS_PER_SECOND = 200 };
    long messages = ledger->messages;
    for (int turns = 0; missing(); turns++) {
        if (traffic_is_progress && messages != ledger->messages)
            turns = 0;
        if (turns > patience * TURNS_PER_SECOND)
            fault("hung: %s", missing());
        messages = ledger->messages;
        if (turns % 10 == 0 || missing == missing_messages)
            resume_stopped();
        if (!ledger->truce)
            wake(random_below(ledger->seats));
        pass_time(TURN);
    }
}

static void play_round(void)
{
    ledger->truce = false;
    for (int seat = 0; seat < ledger->seats; seat++)
        wake(seat);
    for (int blow = 0; blow < BLOWS_PER_ROUND; blow++) {
        pass_time(random_below(10 * MILLISECOND));
        if (!random_below(4))
            resume_stopped();
        strike();
        await(missing_messages, true);
    }
    await(unmet_fate, false);
    ledger->truce = true;
    await(unsettled, true);
    truces++;
}

static void report(void)
{
    while (ledger->faulted && !ledger->fault_written)
        usleep(MILLISECOND);
    printf("{\"fault\":\"%s\",\"messages\":%ld,\"megabytes\":%ld,\"multicasts\":%ld,\"kills\":%ld,"
           "\"exits\":%ld,\"stops\":%ld,\"forks\":%ld,\"signals\":%ld,\"truces\":%ld,"
           "\"lanes\":%ld,\"unixRoutes\":%ld,\"tcpRoutes\":%ld}\n",
           ledger->fault, ledger->messages, ledger->bytes / 1000000, ledger->multicasts, kills,
           exits, stops, ledger->forks, ledger->signals, truces, ledger->lanes, ledger->unix_routes,
           ledger->tcp_routes);
    for (int seat = 0; seat < ledger->seats && player(seat)->tid > 0; seat++)
        pvm_sendsig(player(seat)->tid, SIGKILL);
}

int main(int argc, char **argv)
{
    enum { FIRST_SEAT = 6 };
    ledger_open(getenv("CHAOS_LEDGER"));
    ledger->seed = atoi(argv[1]);
    wanted_messages = atol(argv[2]);
    wanted_kills = atol(argv[3]);
    patience = atoi(argv[4]);
    daemon_pid = atoi(argv[5]);
    ledger->seats = argc - FIRST_SEAT;
    ledger->truce = true;
    seed_random(-1);
    setenv("PVM_EXPORT", "CHAOS_LEDGER:CHAOS_LIFE:CHAOS_PROGRAMS:CHAOS_SABOTAGE", 1);
    pvm_setopt(PvmRoute, PvmDontRoute);
    atexit(report);

    for (int seat = 0; seat < ledger->seats; seat++) {
        const char *name = strtok(argv[FIRST_SEAT + seat], "@");
        seats[seat] = (struct seat){kinds, .host = strtok(NULL, "")};
        while (strcmp(seats[seat].kind->name, name) != 0)
            seats[seat].kind++;
        seat_player(seat);
    }
    await(unmet_fate, false);
    while (kills < wanted_kills)
        play_round();
    return 0;
}
