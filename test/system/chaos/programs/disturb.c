/* What a player does to itself. A timer's signal comes while it runs, and so mostly inside a PVM
 * call; one from another process mostly finds it asleep. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "referee.h"

enum { MICROSECOND = 1000, MAX_DESCRIPTOR = 256 };

static void start_timer(int number, long nanoseconds, bool repeats)
{
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = number};
    struct itimerspec times = {{0, repeats ? nanoseconds : 0}, {0, nanoseconds}};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) < 0 || timer_settime(timer, 0, &times, NULL))
        fault("the test cannot start a timer");
}

static void on_interruption(int number)
{
    (void)number;
    ledger->signals++;
}

/* Without SA_RESTART, so that system calls fail with EINTR. */
void start_interruptions(void)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_interruption}, NULL);
    start_timer(SIGALRM, (300 + random_below(3000)) * MICROSECOND, true);
}

void signal_self_soon(int number)
{
    start_timer(number, 1 + random_below(300 * MICROSECOND), false);
}

/* Some children linger, so that they outlive a parent that is killed. */
bool fork_a_child(bool may_call_pvm)
{
    int linger = random_below(2) * random_below(200000), manner = random_below(3);
    signal(SIGCHLD, SIG_IGN);
    if (fork() != 0)
        return false;
    usleep(linger);
    if (!may_call_pvm || manner == 0)
        _exit(0);
    if (manner == 1)
        exit(0);
    return true;
}

/* A task with a lane maps its own segment and another. */
static bool has_a_lane(void)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    long first = 0, inode = 0;
    for (char line[500]; inode == first && fgets(line, sizeof line, maps);) {
        if (strstr(line, "pvm-lanes") && sscanf(line, "%*s %*s %*s %*s %ld", &inode) && !first)
            first = inode;
    }
    fclose(maps);
    return inode != first;
}

void survey_paths(void)
{
    int unix_sockets = 0;
    for (int descriptor = STDERR_FILENO + 1; descriptor < MAX_DESCRIPTOR; descriptor++) {
        struct sockaddr peer;
        if (getpeername(descriptor, &peer, &(socklen_t){sizeof peer}) < 0)
            continue;
        ledger->tcp_routes += peer.sa_family == AF_INET;
        ledger->unix_routes += peer.sa_family == AF_UNIX && unix_sockets++; /* but the daemon's */
    }
    ledger->lanes += has_a_lane();
}
