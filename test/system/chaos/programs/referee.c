#include "referee.h"

#include <pvm3.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    ANY = -1,
    FOREVER = -1,
    MAX_UNREAD = 1500, /* between two players, so that one who is stopped does not fill the host */
};

static int me, traits;
static struct life *self;
static struct move last;
static bool route_is_set, surveyed;

/* A run of sends to the same players, or of receives. */
static int recipients[MAX_SEATS], recipient_count, sends_left, receives_left;

int referee_join(void)
{
    ledger_open(getenv("CHAOS_LEDGER"));
    me = atoi(getenv("CHAOS_LIFE"));
    self = &ledger->lives[me];
    traits = self->traits;
    seed_random(me);
    if (traits & CRAMPED)
        setenv("PVM_MAX_SHARED", random_below(2) ? "120000" : "900000", 1);
    if (random_below(2))
        start_interruptions();
    return traits;
}

static struct move receive_from(int tid, int tag, int microseconds)
{
    return (struct move){RECEIVE, tag, microseconds, .count = 1, .tids = {tid}};
}

static struct move wait_for_anything(void)
{
    self->idle = true;
    return receive_from(ANY, ANY, FOREVER);
}

static struct move set_route(void)
{
    const int options[] = {PvmAllowDirect, PvmDontRoute, PvmRouteDirect};
    int choice = traits & FICKLE ? random_below(3) : traits & DIRECT ? 2 : !!(traits & DAEMON_ONLY);
    route_is_set = true;
    return (struct move){SET_ROUTE, .option = options[choice]};
}

static int random_player(void)
{
    return ledger->seated[random_below(ledger->seats)];
}

static int unread(int from, int to)
{
    return account(from, to)->sent - account(from, to)->received;
}

static bool is_chosen(int life)
{
    for (int i = 0; i < recipient_count; i++) {
        if (recipients[i] == life)
            return true;
    }
    return false;
}

/* Runs are longest where they are cheapest, so that the count of messages is reached in time. */
static void plan_sends(void)
{
    int all_traits = traits;
    recipient_count = 0;
    for (int tries = random_below(8) ? 1 : 2 + random_below(5); tries > 0; tries--) {
        int life = random_player();
        if (life == me || is_chosen(life) || unread(me, life) > MAX_UNREAD)
            continue;
        recipients[recipient_count++] = life;
        all_traits |= ledger->lives[life].traits;
    }
    int longest = all_traits & (STOCK | DAEMON_ONLY | TYPESCRIPT) ? 24 : 300;
    sends_left = recipient_count ? 1 + random_below(random_below(2) ? longest : 3) : 0;
}

static struct move next_send(int *words)
{
    struct move move = {recipient_count > 1 ? MULTICAST : SEND, TAG_DATA, .count = recipient_count};
    move.option = random_below(3); /* PvmDataDefault, PvmDataRaw or PvmDataInPlace */
    move.length = letter_write(me, recipients, recipient_count, words);
    for (int i = 0; i < recipient_count; i++)
        move.tids[i] = ledger->lives[recipients[i]].tid;
    sends_left--;
    return move;
}

/* Without a limit if the ledger says that a message is on its way. */
static struct move choosy_receive(void)
{
    int life = random_player();
    bool is_due = unread(life, me) > 0 && !drops_last_words(me);
    return receive_from(ledger->lives[life].tid, random_below(2) ? TAG_DATA : ANY,
                        is_due ? FOREVER : random_below(500));
}

static struct move next_play(int *words)
{
    while (!sends_left && !receives_left) {
        int draw = random_below(1000);
        if (draw < 600)
            plan_sends();
        else if (draw < 850)
            receives_left = random_below(2000);
        else if (draw < 930)
            return choosy_receive();
        else if (draw < 990)
            return wait_for_anything();
        else if (draw < 998 && traits & FICKLE)
            return set_route();
        else if (draw == 999)
            return (struct move){.action = FORK};
    }
    if (sends_left)
        return next_send(words);
    receives_left--;
    return receive_from(ANY, ANY, 0);
}

static struct move choose(int *words)
{
    if (!route_is_set)
        return set_route();
    while (ledger->life_count <= me)
        usleep(100); /* the director has yet to write down our tid */
    while (self->watching < ledger->life_count) {
        int life = self->watching++;
        if (have_met(life, me))
            return (struct move){WATCH, TAG_EXIT, .count = 1, .tids = {ledger->lives[life].tid}};
    }
    self->started = true;
    if (ledger->truce) {
        if (!surveyed)
            survey_paths();
        surveyed = true;
        return wait_for_anything();
    }
    /* Fate strikes in a run of sends more often than not. */
    bool is_ripe = self->fate != LIVE && (sends_left || !random_below(2000));
    int fate = is_ripe ? atomic_exchange(&self->fate, LIVE) : LIVE;
    if (fate == CALL_EXIT || fate == JUST_END)
        return (struct move){.action = fate == CALL_EXIT ? EXIT : END};
    if (fate != LIVE)
        signal_self_soon(fate == KILL_SOON ? SIGKILL : SIGSTOP);
    return next_play(words);
}

void referee_next(struct move *move, int *words)
{
    self->idle = false;
    *move = last = choose(words);
    self->action = move->action;
    if (move->action != FORK)
        return;
    ledger->forks++;
    if (!(traits & TYPESCRIPT) && fork_a_child(!(traits & STOCK)))
        move->action = EXIT;
}

void referee_done(int status)
{
    if (status < 0 || (last.action == RECEIVE && last.option == FOREVER))
        fault("failed: action %d of %s gave %d", last.action, self->name, status);
    if (last.action == RECEIVE)
        receives_left = 0;
    if (last.action != SEND && last.action != MULTICAST)
        return;
    for (int i = 0; i < recipient_count; i++)
        account(me, recipients[i])->sent++;
    if (last.action == MULTICAST)
        ledger->multicasts++;
}

void referee_received(int source, int tag, int bytes, const int *words)
{
    if ((last.tids[0] != ANY && last.tids[0] != source) || (last.tag != ANY && last.tag != tag))
        fault("misdelivered: %s got tag %d from t%x against its wish", self->name, tag, source);
    if (tag == TAG_EXIT)
        notice_check(me, words[0]);
    else if (tag != TAG_WAKE)
        letter_check(me, source, bytes, words);
}
