/* rounds SIZE ROUNDS [send|pause]: SIZE of these meet in ROUNDS barriers and reductions, and check
 * each. rounds churn: joins and leaves the group until its input ends. */
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <pvm3.h>

static void need(int holds, const char *what, int round)
{
    if (holds)
        return;
    printf("%s in round %d\n", what, round);
    exit(1);
}

static int churn(void)
{
    while (poll(&(struct pollfd){.events = POLLIN}, 1, 1) == 0)
        need(pvm_joingroup("barrier") >= 0 && pvm_lvgroup("barrier") == PvmOk, "churn failed", 0);
    return pvm_exit();
}

int main(int argc, char **argv)
{
    if (!strcmp(argv[1], "churn"))
        return churn();
    int size = atoi(argv[1]), rounds = atoi(argv[2]),
        file = open("arrivals", O_RDWR | O_CREAT, 0600);
    const char *extra = argc > 3 ? argv[3] : "";
    need(ftruncate(file, 4096) == 0, "no file", 0);
    _Atomic int *arrivals = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    int me = pvm_joingroup("reduce");
    pvm_joingroup("barrier");
    pvm_barrier("barrier", size);
    srand(me + 1);
    for (int round = 0; round < rounds; round++) {
        int sum = round + me, root = round % size;
        int sender = pvm_gettid("reduce", (me + size - root) % size);
        need(pvm_reduce(PvmSum, &sum, 1, PVM_INT, 1, "reduce", root) == PvmOk, "reduce failed",
             round);
        need(me != root || sum == size * round + size * (size - 1) / 2, "wrong sum", round);
        if (!strcmp(extra, "send"))
            pvm_psend(pvm_gettid("reduce", (me + round) % size), 2, &round, 1, PVM_INT);
        /* Long enough, at times, for the others to go through every stage of waiting. */
        if (!strcmp(extra, "pause") && me == root)
            usleep(1 << rand() % 16);
        ++*arrivals;
        need(pvm_barrier("barrier", size) == PvmOk, "barrier failed", round);
        need(*arrivals >= (round + 1) * size, "released early", round);
        if (!strcmp(extra, "send"))
            need(pvm_nrecv(sender, 2) > 0, "no message", round);
    }
    puts("done");
    return pvm_exit();
}
