/* One benchmark for any PVM 3 implementation: link it, start a machine, run it by absolute path.
 *
 *   pvmbench CASE [default|direct] [N]      prints "CASE VALUE UNIT"
 *
 * Every case checks the data that it moved and exits 1 on a wrong value. */
#include <string.h>
#include <pvm3.h>

#include "bench.h"

enum { DATA = 1, DONE = 2 };
static char *self, **args;

static void spawn(int n, int *tids)
{
    char *host = getenv("PVMBENCH_HOST");
    need(pvm_spawn(self, args, host ? PvmTaskHost : PvmTaskDefault, host ? host : "", n, tids) == n,
         "spawn failed");
}

/* Seconds one way for `count` doubles in the default (XDR) encoding, as legacy programs send them.
 */
static double pingpong(int parent, int count, int reps)
{
    double *v = calloc(count, sizeof *v), took[ROUNDS];
    int peer = parent;
    if (parent < 0)
        spawn(1, &peer);
    for (int r = 0; r < ROUNDS; r++) {
        double start = now();
        for (int i = 0; i < reps; i++) {
            if (parent > 0) {
                pvm_recv(peer, DATA);
                pvm_upkdouble(v, count, 1);
                v[count - 1] += 1;
            }
            pvm_initsend(PvmDataDefault);
            pvm_pkdouble(v, count, 1);
            pvm_send(peer, DATA);
            if (parent < 0) {
                pvm_recv(peer, DATA);
                pvm_upkdouble(v, count, 1);
            }
        }
        took[r] = (now() - start) / reps / 2;
    }
    need(v[count - 1] == (double)ROUNDS * reps, "ping-pong lost data");
    return median(took);
}

/* Messages a second, one int each, one way. */
static double stream(int parent, int reps)
{
    double rate[ROUNDS];
    int peer = parent, got;
    if (parent < 0)
        spawn(1, &peer);
    for (int r = 0; r < ROUNDS; r++) {
        double start = now();
        for (int i = 0; i < reps; i++) {
            if (parent < 0) {
                pvm_initsend(PvmDataDefault);
                pvm_pkint(&i, 1, 1);
                pvm_send(peer, DATA);
            } else {
                pvm_recv(peer, DATA);
                pvm_upkint(&got, 1, 1);
                if (got != i)
                    pvm_kill(parent);
            }
        }
        if (parent < 0)
            pvm_recv(peer, DONE);
        else
            pvm_initsend(PvmDataDefault), pvm_send(peer, DONE);
        rate[r] = reps / (now() - start);
    }
    return median(rate);
}

/* Seconds for one barrier, or one reduce and barrier, among `n` tasks. */
static double collective(int parent, int n, int reps, int reduce)
{
    double took[ROUNDS];
    int *tids = calloc(n, sizeof *tids), me = pvm_joingroup("pvmbench");
    if (parent < 0)
        spawn(n - 1, tids);
    pvm_barrier("pvmbench", n);
    for (int r = 0; r < ROUNDS; r++) {
        double start = now();
        for (int i = 0; i < reps; i++) {
            if (reduce) {
                int one = 1;
                pvm_reduce(PvmSum, &one, 1, PVM_INT, DATA, "pvmbench", 0);
                need(me != 0 || one == n, "wrong sum");
            }
            need(pvm_barrier("pvmbench", n) >= 0, "barrier failed");
        }
        took[r] = (now() - start) / reps;
    }
    pvm_lvgroup("pvmbench");
    return median(took);
}

/* Seconds a task, from spawning `n` tasks to hearing from each. */
static double fanout(int parent, int n)
{
    double took[ROUNDS];
    if (parent > 0)
        return pvm_initsend(PvmDataDefault), pvm_send(parent, DONE), 0;
    int *tids = calloc(n, sizeof *tids);
    for (int r = 0; r < ROUNDS; r++) {
        double start = now();
        spawn(n, tids);
        for (int i = 0; i < n; i++)
            need(pvm_recv(-1, DONE) > 0, "recv failed");
        took[r] = (now() - start) / n;
    }
    return median(took);
}

/* Seconds a receive when `n` queued messages are taken by tag, newest first. */
static double backlog(int n)
{
    int me = pvm_mytid(), got;
    for (int i = 0; i < n; i++)
        pvm_psend(me, i, &i, 1, PVM_INT);
    pvm_psend(me, n, &n, 1, PVM_INT);
    pvm_recv(me, n);
    double start = now();
    for (int i = n - 1; i >= 0; i--) {
        pvm_recv(me, i);
        pvm_upkint(&got, 1, 1);
        need(got == i, "wrong message");
    }
    return (now() - start) / n;
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return fputs("usage: pvmbench latency|bandwidth|rate|barrier|reduce|spawn|backlog "
                     "[default|direct] [N]\n",
                     stderr),
               2;
    self = argv[0], args = argv + 1;
    need(pvm_mytid() > 0, "no machine is running");
    if (argc > 2 && !strcmp(argv[2], "direct"))
        pvm_setopt(PvmRoute, PvmRouteDirect);
    int parent = pvm_parent(), n = argc > 3 ? atoi(argv[3]) : 0;
    const char *which = argv[1], *unit = "us";
    double value = 0;
    if (!strcmp(which, "latency"))
        value = 1e6 * pingpong(parent, 1, n ? n : 4000);
    else if (!strcmp(which, "bandwidth"))
        value = 1.048576 / pingpong(parent, 1 << 17, n ? n : 40), unit = "MB/s";
    else if (!strcmp(which, "rate"))
        value = stream(parent, n ? n : 20000), unit = "msg/s";
    else if (!strcmp(which, "barrier"))
        value = 1e6 * collective(parent, n ? n : 8, 200, 0);
    else if (!strcmp(which, "reduce"))
        value = 1e6 * collective(parent, n ? n : 8, 200, 1);
    else if (!strcmp(which, "spawn"))
        value = 1e6 * fanout(parent, n ? n : 50);
    else if (!strcmp(which, "backlog"))
        value = 1e6 * backlog(n ? n : 20000);
    else
        need(0, "unknown case");
    if (parent < 0)
        printf("%s %.3f %s\n", which, value, unit);
    pvm_exit();
    return 0;
}
