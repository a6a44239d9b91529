/* Makes one group call for each line of its input. It prints "calling" first, then the results. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <pvm3.h>

enum { TAG = 7, MOST = 64 };

static void refuse(int *type, void *x, void *y, int *count, int *info)
{
    (void)type, (void)x, (void)y, (void)count;
    *info = PvmMismatch;
}

static void show_longs(int status, const long *values, int count)
{
    printf("%d", status);
    for (int i = 0; i < count && status == PvmOk; i++)
        printf(" %ld", values[i]);
}

static void perform(const char *call, char *group, long a, long b)
{
    long all[MOST] = {0};
    if (!strcmp(call, "tid"))
        printf("%d", pvm_mytid());
    else if (!strcmp(call, "join"))
        printf("%d", pvm_joingroup(group));
    else if (!strcmp(call, "leave"))
        printf("%d", pvm_lvgroup(group));
    else if (!strcmp(call, "size"))
        printf("%d", pvm_gsize(group));
    else if (!strcmp(call, "gettid"))
        printf("%d", pvm_gettid(group, a));
    else if (!strcmp(call, "getinst"))
        printf("%d", pvm_getinst(group, a));
    else if (!strcmp(call, "barrier"))
        printf("%d", pvm_barrier(group, a));
    else if (!strcmp(call, "freeze"))
        printf("%d", pvm_freezegroup(group, a));
    else if (!strcmp(call, "direct"))
        printf("%d", pvm_setopt(PvmRoute, PvmRouteDirect) < 0);
    else if (!strcmp(call, "send"))
        printf("%d", pvm_psend(a, TAG, &b, 1, PVM_LONG));
    else if (!strcmp(call, "sum")) /* at root a, of the value b */
        show_longs(pvm_reduce(PvmSum, &b, 1, PVM_LONG, TAG, group, a), &b, 1);
    else if (!strcmp(call, "refuse"))
        printf("%d", pvm_reduce(refuse, &b, 1, PVM_LONG, TAG, group, a));
    else if (!strcmp(call, "gather"))
        show_longs(pvm_gather(all, &b, 1, PVM_LONG, TAG, group, a), all, 3);
    else if (!strcmp(call, "scatter")) { /* b, 2b, 3b and so on */
        for (int i = 0; i < MOST; i++)
            all[i] = (i + 1) * b;
        show_longs(pvm_scatter(&b, all, 1, PVM_LONG, TAG, group, a), &b, 1);
    } else
        exit(2);
}

int main(void)
{
    char line[256], call[32], group[128];
    pvm_setopt(PvmAutoErr, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    while (fgets(line, sizeof line, stdin)) {
        long a = 0, b = 0;
        sscanf(line, "%31s %127s %ld %ld", call, group, &a, &b);
        puts("calling");
        perform(call, group, a, b);
        putchar('\n');
    }
    return pvm_exit();
}
