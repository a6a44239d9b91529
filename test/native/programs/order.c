/* What was sent arrives whole and in order, whichever path it takes. */
#include "scenario.h"

enum { MESSAGES = 3000 };

static void send_mixed(int tid, int number)
{
    pack_numbered(number, mixed_count(number));
    EQUAL(number % 5 ? pvm_send(tid, DATA) : pvm_mcast(&tid, 1, DATA), 0);
}

/* Both stream at once from the first message on, reading only now and then. */
static void exchange(int tid)
{
    int received = 0;
    for (int sent = 0; sent < MESSAGES; sent++) {
        send_mixed(tid, sent);
        for (; sent % 100 == 99 && pvm_nrecv(tid, DATA) > 0; received++)
            check_numbered(received, mixed_count(received));
    }
    for (; received < MESSAGES; received++) {
        pvm_recv(tid, DATA);
        check_numbered(received, mixed_count(received));
    }
}

static void switch_master(void)
{
    int tid = spawn();
    exchange(tid);
    receive_int(tid, GO);
}

static void switch_worker(void)
{
    exchange(parent);
    send_int(parent, GO, 0);
}

static void bypass_master(void)
{
    int tid = spawn_acquainted();
    signal_daemon(SIGSTOP);
    send_int(tid, GO, 0);
    exchange(tid);
    receive_int(tid, GO);
    signal_daemon(SIGCONT);
}

static void bypass_worker(void)
{
    get_acquainted(parent);
    receive_int(parent, GO);
    switch_worker();
}

/* Returns how many messages came before the exit notice. None may come after it. */
static int read_until_ended(int tid)
{
    int count = 0;
    for (; tag_of(pvm_recv(-1, -1)) == DATA; count++)
        check_numbered(count, mixed_count(count));
    EQUAL(next_int(), tid);
    EQUAL(pvm_trecv(-1, -1, &(struct timeval){0, 2000}), 0);
    return count;
}

static void killed_master(void)
{
    int tid = spawn_acquainted();
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    send_int(tid, GO, 0);
    await_file("sent");
    EQUAL(read_until_ended(tid), MESSAGES);
}

static void killed_worker(void)
{
    get_acquainted(parent);
    receive_int(parent, GO);
    for (int i = 0; i < MESSAGES; i++)
        send_mixed(parent, i);
    touch("sent");
    raise(SIGKILL);
}

static void interrupted_master(void)
{
    for (int round = 0; round < 20; round++) {
        int tid = spawn_acquainted();
        pvm_notify(PvmTaskExit, ENDED, 1, &tid);
        int pid = receive_int(tid, GO);
        usleep(200 * round);
        kill(pid, SIGKILL);
        read_until_ended(tid);
    }
}

static void interrupted_worker(void)
{
    get_acquainted(parent);
    send_int(parent, GO, getpid());
    for (int i = 0; i < MESSAGES; i++)
        send_mixed(parent, i);
    pause();
}

static void no_exit_master(void)
{
    int tid = spawn();
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    for (int i = 0; i < MESSAGES; i++)
        EQUAL(receive_int(-1, -1), i);
}

static void no_exit_worker(void)
{
    pvm_setopt(PvmRoute, PvmDontRoute);
    for (int i = 0; i < MESSAGES; i++)
        send_int(parent, DATA, i);
    exit(0);
}

/* A token goes round the workers, and each reports before passing it on. */
enum { RING = 24, LAPS = 20 };

static void causal_master(void)
{
    int tids[RING];
    for (int i = 0; i < RING; i++)
        tids[i] = spawn_acquainted();
    for (int i = 0; i < RING; i++)
        send_int(tids[i], GO, tids[(i + 1) % RING]);
    send_int(tids[0], DATA, 0);
    await_file("done");
    for (int i = 0; i < RING * LAPS; i++)
        EQUAL(receive_int(-1, DATA), i);
}

static void causal_worker(void)
{
    get_acquainted(parent);
    int next = receive_int(parent, GO), token = 0;
    for (int lap = 0; lap < LAPS; lap++) {
        send_int(parent, DATA, token = receive_int(-1, DATA));
        send_int(next, DATA, token + 1);
    }
    if (token == RING * LAPS - 1)
        touch("done");
}

/* A long body is lent, not copied; what the sender does next must not change it. */
static void lent_master(void)
{
    int tid = spawn_acquainted();
    await_file("sent");
    pvm_recv(tid, DATA);
    check_numbered(1, MAX_ITEMS);
    int kept = pvm_recv(tid, DATA);
    pvm_setrbuf(0);
    pvm_recv(tid, DATA);
    pvm_setsbuf(pvm_getrbuf());
    pvm_pkint((int[]){MAX_ITEMS + 2}, 1, 1);
    pvm_send(pvm_mytid(), DATA);
    pvm_recv(pvm_mytid(), DATA);
    check_numbered(3, MAX_ITEMS);

    send_int(tid, GO, 0);
    pvm_exit();
    await_file("overwritten");
    pvm_setrbuf(kept);
    EQUAL(next_int(), 1);
    pvm_upkint(items, MAX_ITEMS, 1);
    EQUAL(items[MAX_ITEMS / 2], 1 + MAX_ITEMS / 2);
    EQUAL(next_int(), 77);
}

static void lent_worker(void)
{
    get_acquainted(parent);
    pack_numbered(1, MAX_ITEMS);
    pvm_send(parent, DATA);
    pvm_pkint((int[]){77}, 1, 1);
    pvm_send(parent, DATA);
    pack_numbered(3, MAX_ITEMS - 1);
    pvm_send(parent, DATA);
    touch("sent");

    pvm_notify(PvmTaskExit, ENDED, 1, &parent);
    pvm_recv(-1, ENDED);
    pvm_pstat(parent);
    for (int i = 0; i < 8; i++) {
        pvm_setsbuf(0);
        pack_numbered(9, MAX_ITEMS);
    }
    touch("overwritten");
}

SCENARIOS({"switch", switch_master, switch_worker}, {"bypass", bypass_master, bypass_worker},
          {"killed", killed_master, killed_worker},
          {"interrupted", interrupted_master, interrupted_worker},
          {"no-exit", no_exit_master, no_exit_worker}, {"causal", causal_master, causal_worker},
          {"lent", lent_master, lent_worker})
