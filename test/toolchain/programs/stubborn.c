/* Spawns two copies that ignore SIGTERM, prints every process's id, and waits for ever or returns. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#include <pvm3.h>

int main(int argc, char **argv)
{
    int pid = getpid();
    (void)argv;
    if (pvm_parent() > 0) {
        signal(SIGTERM, SIG_IGN);
        pvm_psend(pvm_parent(), 1, &pid, 1, PVM_INT);
        for (;;)
            pause();
    }
    printf("%d", pid);
    pvm_spawn("stubborn", NULL, PvmTaskDefault, "", 2, NULL);
    for (int i = 0; i < 2; i++) {
        pvm_precv(-1, 1, &pid, 1, PVM_INT, NULL, NULL, NULL);
        printf(" %d", pid);
    }
    printf("\n");
    fflush(stdout);
    if (argc > 1)
        pvm_recv(-1, 2);
    return 0;
}
