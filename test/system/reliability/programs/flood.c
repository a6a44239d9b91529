/* flood TID: sends until it is refused for good, and prints the bytes sent and the last result. It
 * is slow enough for a receiver inside PVM to keep the daemon's queue short. */
#include <pvm3.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { DATA = 1, MOST_BYTES = 100 << 20, MOST_REFUSALS = 100 };

int main(int argc, char **argv)
{
    static char body[50000];
    int status = 0, sent = 0, refusals = 0;
    signal(SIGPIPE, SIG_IGN); /* as in a spawned task; stock's library raises it */
    while (argc > 1 && status != PvmSysErr && refusals < MOST_REFUSALS && sent < MOST_BYTES) {
        status = pvm_psend(atoi(argv[1]), DATA, body, sizeof body, PVM_BYTE);
        refusals = status ? refusals + 1 : 0;
        sent += status ? 0 : sizeof body;
        usleep(1000);
    }
    printf("%d %d\n", sent, status);
    return 0;
}
