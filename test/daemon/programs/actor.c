/* A spawned task that behaves in the way that its first argument names. */
#include <pvm3.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DATA = 1 };

static int send_int(int tid, int value)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint(&value, 1, 1);
    return pvm_send(tid, DATA);
}

int main(int argc, char **argv)
{
    const char *part = argv[1];
    int number = argc > 2 ? atoi(argv[2]) : 0;
    pvm_setopt(PvmRoute, PvmDontRoute);
    int parent = pvm_parent();

    if (!strcmp(part, "burst-and-die")) {
        for (int i = 0; i < number; i++)
            send_int(parent, i);
        raise(SIGKILL);
    } else if (!strcmp(part, "die-leaving-a-fork")) {
        send_int(parent, 0);
        if (fork() == 0)
            pause();
    } else if (!strcmp(part, "leave-and-linger")) {
        send_int(parent, getpid());
        pvm_exit();
        pause();
    } else if (!strcmp(part, "leave-and-return")) {
        pvm_exit();
        send_int(parent, pvm_parent());
        pause();
    } else if (!strcmp(part, "flood")) {
        static char block[1 << 16];
        int status;
        signal(SIGPIPE, SIG_IGN);
        while ((status = pvm_psend(number, DATA, block, sizeof block, PVM_BYTE)) == PvmOk)
            continue;
        printf("send gave %d\n", status);
    } else if (!strcmp(part, "wait")) {
        send_int(parent, getpid());
        pvm_recv(parent, DATA);
    } else if (!strcmp(part, "enrol")) {
        printf("%d\n", pvm_mytid());
    }
    return 0;
}
