/* Many tasks, or one huge message:
 *
 *   scale alltoall|crowd|huge default|direct N
 *
 * After a line "hold STAGE" it stands still until a line comes on its input, so that it can be
 * measured. */
#include <string.h>
#include <pvm3.h>

#include "bench.h"

enum { DATA = 1, DONE = 2, STOP = 3, BLOCK = 512, EXCHANGES = 2, MESSAGES = 10000 };

static char **command;

static void hold(const char *stage)
{
    printf("hold %s\n", stage);
    fflush(stdout);
    getchar();
}

static int *spawn(int n)
{
    int *tids = calloc(n + 1, sizeof *tids);
    need(pvm_spawn(command[0], command + 1, PvmTaskDefault, "", n, tids) == n, "spawn failed");
    return tids;
}

static void send_int(int tid, int tag, int value)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint(&value, 1, 1);
    need(pvm_send(tid, tag) == PvmOk, "send failed");
}

static int receive_int(int tid, int tag)
{
    int value;
    need(pvm_recv(tid, tag) > 0 && pvm_upkint(&value, 1, 1) == PvmOk, "receive failed");
    return value;
}

static void exchange(const int *tids, int n, int me, int tag)
{
    static double block[BLOCK];
    for (int step = 1; step < n; step++) {
        block[BLOCK - 1] = tag + me;
        pvm_initsend(PvmDataDefault);
        pvm_pkdouble(block, BLOCK, 1);
        need(pvm_send(tids[(me + step) % n], tag) == PvmOk, "send failed");
    }
    for (int step = 1; step < n; step++) {
        int from = (me + n - step) % n;
        pvm_recv(tids[from], tag);
        pvm_upkdouble(block, BLOCK, 1);
        need(block[BLOCK - 1] == tag + from, "wrong block");
    }
}

/* Each of n tasks sends 4 KiB to every other. */
static void all_to_all(int parent, int n)
{
    int *tids = parent < 0 ? spawn(n - 1) : calloc(n, sizeof *tids), me = 0, tag = STOP;
    if (parent < 0) {
        tids[n - 1] = pvm_mytid();
        pvm_initsend(PvmDataDefault);
        pvm_pkint(tids, n, 1);
        pvm_mcast(tids, n - 1, DATA);
    } else {
        pvm_recv(parent, DATA);
        pvm_upkint(tids, n, 1);
    }
    while (tids[me] != pvm_mytid())
        me++;
    double took[ROUNDS];
    for (int r = 0; r < ROUNDS; r++) {
        double start = now();
        for (int i = 0; i < EXCHANGES; i++)
            exchange(tids, n, me, ++tag);
        took[r] = (now() - start) / EXCHANGES;
    }
    if (parent > 0)
        return send_int(parent, DONE, 0);
    for (int i = 1; i < n; i++)
        receive_int(-1, DONE);
    printf("exchange %.3f ms\n", 1e3 * median(took));
}

/* A master spawns n workers, sends each a number and collects the answers, then leaves them
 * waiting. */
static void crowd(int parent, int n)
{
    if (parent > 0)
        for (int value = 0; value >= 0; value = receive_int(parent, DATA))
            send_int(parent, DONE, value);
    if (parent > 0)
        return;
    double start = now(), took[ROUNDS];
    int *tids = spawn(n), passes = (MESSAGES / 2 + n - 1) / n;
    for (int i = 0; i < n; i++)
        receive_int(-1, DONE);
    printf("spawn %.3f us\n", 1e6 * (now() - start) / n);
    for (int r = 0; r < ROUNDS; r++) {
        start = now();
        for (int pass = 0; pass < passes; pass++) {
            for (int i = 0; i < n; i++)
                send_int(tids[i], DATA, pass);
            for (int i = 0; i < n; i++)
                need(receive_int(-1, DONE) == pass, "wrong answer");
        }
        took[r] = (now() - start) / (2 * n * passes);
    }
    printf("message %.3f us\n", 1e6 * median(took));
    hold("waiting");
    for (int i = 0; i < n; i++)
        send_int(tids[i], DATA, -1);
}

/* One message of n MiB. Both tasks keep their own array until it has arrived. */
static void huge(int parent, int n)
{
    int count = n * (1 << 17), peer = parent;
    double *values = malloc(count * sizeof *values);
    need(values != NULL, "no memory");
    if (parent > 0) {
        send_int(parent, DONE, 0);
        need(pvm_recv(parent, DATA) > 0 && pvm_upkdouble(values, count, 1) == PvmOk,
             "receive failed");
        for (int i = 0; i < count; i++)
            need(values[i] == i, "wrong value");
        free(values);
        pvm_freebuf(pvm_getrbuf());
        send_int(parent, DONE, 0);
        receive_int(parent, STOP);
        return;
    }
    receive_int(peer = *spawn(1), DONE);
    hold("before");
    for (int i = 0; i < count; i++)
        values[i] = i;
    pvm_initsend(PvmDataDefault);
    need(pvm_pkdouble(values, count, 1) == PvmOk && pvm_send(peer, DATA) == PvmOk, "send failed");
    receive_int(peer, DONE);
    free(values);
    pvm_initsend(PvmDataDefault);
    hold("after");
    send_int(peer, STOP, 0);
}

int main(int argc, char **argv)
{
    need(argc == 4, "usage: scale alltoall|crowd|huge default|direct N");
    need(pvm_mytid() > 0, "no machine is running");
    command = argv;
    if (!strcmp(argv[2], "direct"))
        pvm_setopt(PvmRoute, PvmRouteDirect);
    void (*run)(int, int) = !strcmp(argv[1], "alltoall") ? all_to_all
                            : !strcmp(argv[1], "crowd")  ? crowd
                                                         : huge;
    run(pvm_parent(), atoi(argv[3]));
    return pvm_exit();
}
