/* The other member of tour.ts's group. */
#include <stdio.h>
#include <stdlib.h>

#include <pvm3.h>

static void exclusive_or(int *type, void *x, void *y, int *num, int *info)
{
    *(int *)x ^= *(int *)y;
    *info = *type == PVM_INT && *num == 1 ? PvmOk : PvmBadParam;
}

int main(int argc, char **argv)
{
    const int value = argc > 1 ? atoi(argv[1]) : 0;
    pvm_joingroup("pair");
    pvm_barrier("pair", 2);
    pvm_reduce(PvmSum, &(int){value}, 1, PVM_INT, 1, "pair", 0);
    pvm_reduce(exclusive_or, &(int){value}, 1, PVM_INT, 2, "pair", 0);
    pvm_gather(NULL, &(int){value}, 1, PVM_INT, 3, "pair", 0);
    pvm_barrier("pair", 2);
    puts("partner done");
    return pvm_exit();
}
