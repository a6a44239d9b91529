/* Waiting: asleep, in select, across fork and signals, and when the daemon dies. */
#include "scenario.h"

#include <sys/resource.h>
#include <sys/select.h>
#include <sys/time.h>

static void echo(void)
{
    get_acquainted(parent);
    for (int pause; (pause = receive_int(parent, DATA)) >= 0; send_int(parent, DATA, pause))
        usleep(pause);
}

static long cpu_microseconds(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1000000L + usage.ru_utime.tv_usec +
           usage.ru_stime.tv_usec;
}

static void sleeps(void)
{
    enum { PAUSE = 1000000 };
    int tid = spawn_acquainted();
    long before = cpu_microseconds();
    send_int(tid, DATA, PAUSE);
    EQUAL(receive_int(tid, DATA), PAUSE);
    CHECK(cpu_microseconds() - before < PAUSE / 10);
}

static void ignore(int number)
{
    (void)number;
}

/* With no spinning to hide a lost wake-up, and signals in every system call. */
static void wakes(void)
{
    int tid = spawn_acquainted();
    pvm_setopt(PvmPollTime, 0);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    for (int i = 0; i < 3000; i++) {
        if (i == 2000)
            setitimer(ITIMER_REAL, &(struct itimerval){{0, 200}, {0, 200}}, NULL);
        send_int(tid, DATA, i % 3);
        EQUAL(receive_int(tid, DATA), i % 3);
    }
}

enum { OTHERS = 200 };

/* Without handlers, a sleeper is woken only for the message that it wants. */
static void selective_master(void)
{
    struct rusage before, after;
    pvm_delmhf(0);
    int tid = spawn_acquainted();
    getrusage(RUSAGE_SELF, &before);
    receive_int(tid, GO);
    getrusage(RUSAGE_SELF, &after);
    CHECK(after.ru_nvcsw - before.ru_nvcsw < OTHERS / 4);
    for (int i = 0; i < OTHERS; i++)
        EQUAL(receive_int(-1, -1), i);
}

static void selective_worker(void)
{
    get_acquainted(parent);
    for (int i = 0; i < OTHERS; i++) {
        usleep(1000);
        send_int(parent, DATA, i);
    }
    send_int(parent, GO, 0);
}

static int is_readable(int descriptor, int seconds)
{
    fd_set set;
    FD_ZERO(&set);
    FD_SET(descriptor, &set);
    return select(descriptor + 1, &set, NULL, NULL, &(struct timeval){seconds, 0});
}

/* The program asks once, before there is a lane, and watches only the first descriptor. */
static void selects(void)
{
    int *descriptors;
    CHECK(pvm_getfds(&descriptors) >= 1);
    int first = descriptors[0], tid = spawn_acquainted();
    for (int i = 0; i < 300; i++) {
        send_int(i % 10 ? tid : pvm_mytid(), DATA, i);
        do
            CHECK(is_readable(first, 60));
        while (pvm_nrecv(-1, DATA) == 0);
        EQUAL(next_int(), i);
    }
    int wakeups = 0;
    while (is_readable(first, 0) && pvm_nrecv(-1, -1) == 0)
        CHECK(++wakeups < 50);
}

static void forks(void)
{
    int tid = spawn_acquainted(), self = pvm_mytid(), status;
    send_int(tid, DATA, 7);
    pack_numbered(5, MAX_ITEMS);
    if (fork() == 0) {
        await_file("repacked");
        pvm_setrbuf(pvm_getsbuf());
        check_numbered(5, MAX_ITEMS);
        EQUAL(pvm_exit(), 0);
        CHECK(pvm_mytid() > 0 && pvm_mytid() != self);
        exit(0);
    }
    pack_numbered(7, MAX_ITEMS);
    touch("repacked");
    wait(&status);
    EQUAL(status, 0);
    EQUAL(pvm_mytid(), self);
    EQUAL(pvm_pstat(tid), 0);
    EQUAL(receive_int(tid, DATA), 7);
}

static void orphaned(void)
{
    int tid = spawn_acquainted();
    pvm_setopt(PvmAutoErr, 0);
    if (fork() == 0) {
        usleep(50000);
        signal_daemon(SIGKILL);
        _exit(0);
    }
    EQUAL(pvm_recv(tid, DATA), PvmSysErr);
    EQUAL(send_int(tid, DATA, 0), PvmSysErr);
    EQUAL(pvm_recv(-1, -1), PvmSysErr);
}

SCENARIOS({"selective", selective_master, selective_worker}, {"sleeps", sleeps, echo},
          {"wakes", wakes, echo}, {"selects", selects, echo}, {"forks", forks, echo},
          {"orphaned", orphaned, echo})
