/* Makes a tour of the library once for each allocation in it, with that one failing, and again with
 * every one from there on failing. Calls may fail; the process may neither crash nor hang. */
#include <pvm3.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { DATA = 1, ENDED = 2, ITEMS = 3000, UNTOUCHED = 7, PATIENCE_SECONDS = 30 };

void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static long allocations, first_failure = -1;
static bool lasting;

static bool fails(void)
{
    long number = allocations++;
    return first_failure >= 0 && (lasting ? number >= first_failure : number == first_failure);
}

void *malloc(size_t size)
{
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return fails() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
    return fails() ? NULL : __libc_realloc(memory, size);
}

static int items[ITEMS];

static void exchange(int echo)
{
    for (int round = 0; round < 8; round++) {
        pvm_initsend(round % 3);
        pvm_pkint(items, round % 2 ? ITEMS : 100, 1);
        int status = round % 4 ? pvm_send(echo, DATA) : pvm_mcast(&echo, 1, DATA);
        if (status == 0 && pvm_recv(echo, DATA) > 0)
            pvm_upkint(items, 100, 1);
    }
}

static void tour(int echo)
{
    struct pvmhostinfo *hosts;
    struct pvmtaskinfo *tasks;
    struct pvmmboxinfo *entries;
    int count, tid, *numbers;
    pvm_setopt(PvmAutoErr, 0);
    pvm_setopt(PvmRoute, PvmRouteDirect);
    exchange(echo);
    pvm_config(&count, &count, &hosts);
    pvm_tasks(0, &count, &tasks);
    pvm_getfds(&numbers);
    pvm_siblings(&numbers);
    pvm_packf("%+ %d %s", PvmDataDefault, 1, "text");
    if (pvm_putinfo("entry", pvm_getsbuf(), PvmMboxMultiInstance) >= 0)
        pvm_recvinfo("entry", 0, PvmMboxFirstAvail);
    pvm_getmboxinfo("*", &count, &entries);
    pvm_export("HOME");
    pvm_freecontext(pvm_newcontext());
    if (pvm_spawn("/bin/true", NULL, 0, "", 1, &tid) == 1 &&
        pvm_notify(PvmTaskExit, ENDED, 1, &tid) == 0)
        pvm_recv(-1, ENDED);
    char group[20];
    snprintf(group, sizeof group, "group %d", getpid());
    if (pvm_joingroup(group) == 0 && pvm_barrier(group, 1) == 0)
        pvm_reduce(PvmSum, items, ITEMS, PVM_INT, DATA, group, 0);
    pvm_lvgroup(group);
    pvm_exit();
}

static int answer_for_ever(void)
{
    int source;
    for (int buffer; (buffer = pvm_recv(-1, DATA)) > 0; pvm_send(source, DATA)) {
        pvm_bufinfo(buffer, NULL, NULL, &source);
        pvm_freebuf(pvm_setsbuf(buffer));
    }
    return 0;
}

int main(int argc, char **argv)
{
    int echo, status = 0;
    long tours = 0;
    if (argc > 1)
        return answer_for_ever();
    pvm_spawn(argv[0], (char *[]){"echo", NULL}, 0, "", 1, &echo);
    pvm_exit();
    for (; status == 0; tours++) {
        if (fork() == 0) {
            alarm(PATIENCE_SECONDS);
            allocations = 0;
            first_failure = tours / 2;
            lasting = tours % 2;
            tour(echo);
            _exit(allocations > first_failure ? 0 : UNTOUCHED);
        }
        wait(&status);
    }
    if (WIFSIGNALED(status))
        printf("signal %d when allocation %ld fails\n", WTERMSIG(status), (tours - 1) / 2);
    else
        printf("survived %ld tours\n", tours);
    return 0;
}
