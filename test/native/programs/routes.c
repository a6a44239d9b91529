/* Direct routes, with a worker of either library on any host. */
#include "scenario.h"

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

enum { OPENED = 10, CLOSED = 11, MESSAGES = 500 };

static void take_policy(const char *side)
{
    if (strcmp(arguments[2], side) == 0 || strcmp(arguments[2], "both") == 0)
        pvm_setopt(PvmRoute, PvmRouteDirect);
}

static void stream_to(int tid)
{
    for (int i = 0; i < MESSAGES; i++) {
        pack_numbered(i, mixed_count(i));
        EQUAL(pvm_send(tid, DATA), 0);
    }
}

static void read_stream(void)
{
    for (int i = 0; i < MESSAGES; i++) {
        CHECK(pvm_recv(-1, -1) > 0);
        EQUAL(tag_of(pvm_getrbuf()), DATA);
        check_numbered(i, mixed_count(i));
    }
}

/* The route is announced, works without the daemon, and is read to its end before the notice. */
static void used_master(void)
{
    take_policy("master");
    pvm_notify(PvmRouteAdd, OPENED, 1, NULL);
    int tid = spawn();
    send_int(tid, GO, 0);
    receive_int(tid, GO);
    /* Sending on while a stock task has yet to answer could keep our messages off the route. */
    while (strstr(getenv("WORKER"), "stock") && pvm_probe(-1, OPENED) == 0)
        usleep(1000);
    get_acquainted(tid);
    EQUAL(receive_int(-1, OPENED), tid);
    CHECK(next_int() > 2);
    get_acquainted(tid);

    signal_daemon(SIGSTOP);
    get_acquainted(tid);
    signal_daemon(SIGCONT);

    pvm_notify(PvmRouteDelete, CLOSED, 1, &tid);
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    stream_to(tid);
    read_stream();
    EQUAL(receive_int(-1, ENDED), tid);
    EQUAL(receive_int(-1, CLOSED), tid);
    EQUAL(next_int(), -1);
}

static void used_worker(void)
{
    take_policy("worker");
    send_int(parent, GO, receive_int(parent, GO));
    for (int i = 0; i < 3; i++)
        get_acquainted(parent);
    read_stream();
    stream_to(parent);
}

/* Neither the first send nor a long one waits for a receiver that is busy. */
static void busy_master(void)
{
    pvm_setopt(PvmRoute, PvmRouteDirect);
    int tid = spawn();
    for (int round = 0; round < 3; round++) {
        stream_to(tid);
        touch("sent");
        get_acquainted(tid);
        if (round == 1 && getenv("WORKER_HOST"))
            sleep(1); /* a route that was cut is offered again after this long */
        get_acquainted(tid);
    }
}

static void busy_worker(void)
{
    for (int round = 0; round < 3; round++) {
        await_file("sent");
        read_stream();
        get_acquainted(parent);
        get_acquainted(parent);
    }
}

static void relenting_master(void)
{
    pvm_setopt(PvmRoute, PvmDontRoute);
    int tid = spawn_acquainted();
    pvm_setopt(PvmRoute, PvmRouteDirect);
    get_acquainted(tid);
}

static void relenting_worker(void)
{
    pvm_setopt(PvmRoute, PvmRouteDirect);
    get_acquainted(parent);
    get_acquainted(parent);
}

/* The master asks for a route in the middle of the worker's stream. */
static void granting_master(void)
{
    int tid = spawn();
    pvm_setopt(PvmRoute, PvmRouteDirect);
    send_int(tid, GO, 0);
    read_stream();
}

static void granting_worker(void)
{
    stream_to(parent);
    receive_int(parent, GO);
}

static void killed_master(void)
{
    pvm_setopt(PvmRoute, PvmRouteDirect);
    int tid = spawn_acquainted();
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    get_acquainted(tid);
    await_file("sent");
    read_stream();
    EQUAL(receive_int(-1, -1), tid);
}

static void killed_worker(void)
{
    get_acquainted(parent);
    get_acquainted(parent);
    stream_to(parent);
    touch("sent");
    raise(SIGKILL);
}

static int find_own_listener(struct sockaddr_in *address)
{
    for (int descriptor = 3; descriptor < 32; descriptor++) {
        int listening = 0;
        getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listening, &(socklen_t){sizeof(int)});
        if (listening)
            return getsockname(descriptor, (void *)address, &(socklen_t){sizeof *address}) == 0;
    }
    return 0;
}

/* While the worker is away, the master calls its own listener with a wrong token. */
static void token_master(void)
{
    struct sockaddr_in address;
    char byte;
    int tid = spawn();
    pvm_setopt(PvmRoute, PvmRouteDirect);
    send_int(tid, GO, 0);
    pvm_pstat(tid); /* so the request for a route has reached its daemon */
    touch("asked");
    await_file("away");
    while (!find_own_listener(&address)) {
        send_int(tid, ENDED, 0);
        usleep(2000);
    }
    int caller = socket(AF_INET, SOCK_STREAM, 0);
    EQUAL(connect(caller, (void *)&address, sizeof address), 0);
    EQUAL(write(caller, "0123456789abcdef", 16), 16);
    while (poll(&(struct pollfd){caller, POLLIN, 0}, 1, 2) == 0)
        send_int(tid, ENDED, 0);
    EQUAL(read(caller, &byte, 1), 0);
    touch("back");

    get_acquainted(tid);
    get_acquainted(tid);
    signal_daemon(SIGSTOP);
    get_acquainted(tid);
    signal_daemon(SIGCONT);
}

static void token_worker(void)
{
    await_file("asked");
    receive_int(parent, GO);
    pvm_pstat(pvm_mytid()); /* reads that request, and answers it */
    touch("away");
    await_file("back");
    for (int i = 0; i < 3; i++)
        get_acquainted(parent);
}

/* A stock worker connects, sends and ends while the master, who granted the route, is busy. */
static void unaccepted_master(void)
{
    int tid = spawn();
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    int pid = receive_int(tid, GO);
    send_int(tid, GO, 0);
    await_file("asking");
    usleep(100000);
    kill(pid, SIGSTOP);
    pvm_pstat(tid);
    kill(pid, SIGCONT);
    for (int waits = 0; kill(pid, 0) == 0 && waits < 100; waits++)
        usleep(20000);
    usleep(100000);
    EQUAL(tag_of(pvm_recv(-1, -1)), DATA);
    EQUAL(tag_of(pvm_recv(-1, -1)), ENDED);
}

static void unaccepted_worker(void)
{
    send_int(parent, GO, getpid());
    receive_int(parent, GO);
    pvm_setopt(PvmRoute, PvmRouteDirect);
    touch("asking");
    send_int(parent, DATA, 0);
}

static void serve_briefly(void)
{
    EQUAL(pvm_trecv(-1, DATA, &(struct timeval){0, 300000}), 0);
}

/* A stock worker grants a route. Its first message is still in the daemon when it has accepted. */
static void overtaking_master(void)
{
    int tid = spawn();
    receive_int(tid, GO);
    pvm_setopt(PvmRoute, PvmRouteDirect);
    send_int(tid, GO, 0);
    await_file("granted");
    signal_daemon(SIGSTOP);
    touch("stopped");
    await_file("first sent");
    serve_briefly();
    touch("connected");
    await_file("second sent");
    int early = pvm_nrecv(tid, DATA);
    signal_daemon(SIGCONT);
    EQUAL(early, 0);
    EQUAL(receive_int(tid, DATA), 1);
    EQUAL(receive_int(tid, DATA), 2);
}

static void overtaking_worker(void)
{
    send_int(parent, GO, 0);
    receive_int(parent, GO);
    serve_briefly();
    usleep(100000);
    touch("granted");
    await_file("stopped");
    send_int(parent, DATA, 1);
    touch("first sent");
    await_file("connected");
    serve_briefly();
    send_int(parent, DATA, 2);
    touch("second sent");
    receive_int(parent, GO);
}

/* The route opens after the multicast has chosen the daemon for that worker, while it waits for
 * the answer of a second one, who is deaf. */
static void detour_master(void)
{
    enum { LONG_BYTES = 1 << 20, HUGE_BYTES = 100 << 20 };
    int tids[] = {spawn(), spawn()};
    char *body = calloc(HUGE_BYTES, 1);
    receive_int(tids[1], GO);
    pvm_sendsig(tids[1], SIGSTOP);
    pvm_psend(tids[0], GO, body, LONG_BYTES, PVM_BYTE);
    receive_int(tids[0], GO);
    pvm_initsend(PvmDataRaw);
    pvm_pkbyte(body, HUGE_BYTES, 1);
    touch("casting");
    pvm_mcast(tids, 2, DATA);
    receive_int(tids[0], GO);
    send_int(tids[0], GO, 0);
    receive_int(tids[0], GO);
    pvm_sendsig(tids[1], SIGKILL);
    free(body);
}

static void detour_worker(void)
{
    send_int(parent, GO, 0);
    pvm_recv(parent, GO);
    await_file("casting");
    usleep(20000);
    pvm_setopt(PvmRoute, PvmRouteDirect);
    send_int(parent, GO, 0);
    EQUAL(tag_of(pvm_recv(parent, -1)), DATA);
    send_int(parent, GO, receive_int(parent, GO));
}

SCENARIOS({"unaccepted", unaccepted_master, unaccepted_worker},
          {"detour", detour_master, detour_worker},
          {"overtaking", overtaking_master, overtaking_worker},
          {"killed", killed_master, killed_worker}, {"token", token_master, token_worker},
          {"used", used_master, used_worker}, {"busy", busy_master, busy_worker},
          {"relenting", relenting_master, relenting_worker},
          {"granting", granting_master, granting_worker})
