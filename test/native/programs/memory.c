/* Shared memory: how much, for how long, for whom, and what happens at the limits. */
#include "scenario.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>

enum { MIB = 1 << 20, BURST = 40 };

static void await_shrinking(int pid)
{
    while (shared_bytes(pid) > MIB)
        usleep(20000);
}

static void burst_master(void)
{
    int tid = spawn_acquainted(), pid = receive_int(tid, GO);
    await_file("sent");
    CHECK(shared_bytes(pid) > BURST * MIB);
    for (int i = 0; i < BURST * 1000; i++) {
        pvm_recv(tid, DATA);
        check_numbered(i, i % 1000 ? 1 : MAX_ITEMS);
    }
    await_shrinking(pid);
}

static void burst_worker(void)
{
    get_acquainted(parent);
    send_int(parent, GO, getpid());
    for (int i = 0; i < BURST * 1000; i++) {
        pack_numbered(i, i % 1000 ? 1 : MAX_ITEMS);
        pvm_send(parent, DATA);
    }
    touch("sent");
    pvm_recv(parent, GO);
}

/* The sender makes no further PVM call, so the reader has to give the pages back. */
static void huge_master(void)
{
    int tid = spawn_acquainted(), pid = receive_int(tid, GO);
    await_file("sent");
    CHECK(shared_bytes(pid) >= 80 * MIB);
    pvm_freebuf(pvm_recv(tid, DATA));
    CHECK(shared_bytes(pid) < MIB);
    kill(pid, SIGKILL);
}

static void huge_worker(void)
{
    get_acquainted(parent);
    send_int(parent, GO, getpid());
    pvm_psend(parent, DATA, calloc(80, MIB), 80 * MIB, PVM_BYTE);
    touch("sent");
    pause();
}

static void dead_reader_master(void)
{
    int tid = spawn_acquainted(), pid = receive_int(tid, GO);
    for (int i = 0; i < BURST; i++)
        pvm_psend(tid, DATA, items, MAX_ITEMS, PVM_INT);
    CHECK(shared_bytes(getpid()) > BURST * MIB);
    kill(pid, SIGKILL);
    while (shared_bytes(getpid()) > MIB)
        pvm_trecv(-1, DATA, &(struct timeval){0, 20000});
    EQUAL(send_int(tid, DATA, 0), 0);
}

static void deaf_worker(void)
{
    get_acquainted(parent);
    send_int(parent, GO, getpid());
    pause();
}

enum { CROWD = 64, CROWD_ITEMS = 2000 };

static void crowd_master(void)
{
    int tids[CROWD];
    long total = 0;
    for (int i = 0; i < CROWD; i++)
        tids[i] = spawn();
    pvm_initsend(PvmDataDefault);
    pvm_pkint(tids, CROWD, 1);
    pvm_mcast(tids, CROWD, GO);
    for (int i = 0; i < CROWD; i++)
        total += receive_int(-1, GO);
    CHECK(total > 0 && total < 256L * MIB);
}

static void crowd_worker(void)
{
    int tids[CROWD];
    pvm_recv(parent, GO);
    pvm_upkint(tids, CROWD, 1);
    for (int round = 0; round < 8; round++) {
        for (int i = 0; i < CROWD; i++) {
            pack_numbered(round, round % 2 ? CROWD_ITEMS : CROWD_ITEMS / 2);
            pvm_send(tids[i], DATA);
        }
        for (int i = 0; i < CROWD; i++) {
            pvm_recv(tids[i], DATA);
            check_numbered(round, round % 2 ? CROWD_ITEMS : CROWD_ITEMS / 2);
        }
    }
    send_int(parent, GO, shared_bytes(getpid()));
}

/* With a limit on file size, the kernel itself refuses the memory. */
static void starved_master(void)
{
    int tid = spawn_acquainted();
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){2 * MIB, 2 * MIB});
    for (int i = 0; i < 1000; i++) {
        pack_numbered(i, mixed_count(i));
        EQUAL(pvm_send(tid, DATA), 0);
    }
    touch("sent");
    receive_int(tid, GO);
}

static void starved_worker(void)
{
    get_acquainted(parent);
    await_file("sent");
    for (int i = 0; i < 1000; i++) {
        pvm_recv(parent, DATA);
        check_numbered(i, mixed_count(i));
    }
    send_int(parent, GO, 0);
}

static void private_master(void)
{
    enum { NOBODY = 65534 };
    int status;
    spawn_acquainted();
    const char *path = segment_path(getpid());
    struct stat file;
    EQUAL(stat(path, &file), 0);
    EQUAL(file.st_nlink, 0);
    EQUAL(file.st_mode & 0777, 0600);
    if (fork() == 0)
        _exit(geteuid() == 0 &&
              (setuid(NOBODY) < 0 || open(path, O_RDONLY) >= 0 || errno != EACCES));
    wait(&status);
    EQUAL(status, 0);
}

/* Run with PVM_MAX_QUEUED of a few MiB. All that was not refused must arrive. */
enum { FLOOD_ITEMS = 10000, MAX_FLOOD = 20000 };

static int flood(int tid)
{
    int sent = 0, status;
    pvm_setopt(PvmAutoErr, 0);
    do
        pack_numbered(sent, FLOOD_ITEMS);
    while ((status = pvm_send(tid, DATA)) == 0 && ++sent < MAX_FLOOD);
    EQUAL(status, PvmOutOfRes);
    return sent;
}

static void read_flood(int tid, int count)
{
    for (int i = 0; i < count; i++) {
        pvm_recv(tid, DATA);
        check_numbered(i, FLOOD_ITEMS);
    }
}

static void refused_master(void)
{
    if (strcmp(arguments[2], "daemon") == 0)
        pvm_setopt(PvmRoute, PvmDontRoute);
    int tid = spawn_acquainted(), sent = flood(tid);
    touch("refused");
    while (send_int(tid, GO, sent) == PvmOutOfRes)
        usleep(1000);
    receive_int(tid, GO);
}

static void refused_worker(void)
{
    get_acquainted(parent);
    /* It is deaf either outside PVM, or inside a receive for another tag. */
    while (unlink("refused") != 0) {
        if (strcmp(arguments[3], "inside") == 0)
            pvm_trecv(-1, ENDED, &(struct timeval){0, 5000});
        else
            usleep(2000);
    }
    int count = 0;
    for (; tag_of(pvm_recv(parent, -1)) == DATA; count++)
        check_numbered(count, FLOOD_ITEMS);
    EQUAL(next_int(), count);
    send_int(parent, GO, 0);
}

static void refused_self(void)
{
    read_flood(pvm_mytid(), flood(pvm_mytid()));
    EQUAL(send_int(pvm_mytid(), DATA, 0), 0);
}

static void too_long(void)
{
    int most = atoi(getenv("PVM_MAX_MESSAGE"));
    EQUAL(pvm_psend(pvm_mytid(), DATA, items, most, PVM_BYTE), 0);
    EQUAL(pvm_psend(pvm_mytid(), DATA, items, most + 1, PVM_BYTE), PvmOutOfRes);
}

SCENARIOS({"burst", burst_master, burst_worker}, {"huge", huge_master, huge_worker},
          {"dead-reader", dead_reader_master, deaf_worker}, {"crowd", crowd_master, crowd_worker},
          {"starved", starved_master, starved_worker}, {"private", private_master, deaf_worker},
          {"refused", refused_master, refused_worker}, {"refused-self", refused_self, NULL},
          {"too-long", too_long, NULL})
