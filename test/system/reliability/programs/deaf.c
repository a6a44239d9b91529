/* deaf inside|outside|barrier: prints its tid, and waits for something that never comes. */
#include <pvm3.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { NEVER = 9 };

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    if (strcmp(argv[1], "barrier") == 0)
        pvm_joingroup("deaf");
    printf("%d\n", pvm_mytid());
    fflush(stdout);
    if (strcmp(argv[1], "outside") == 0)
        pause();
    return -(strcmp(argv[1], "barrier") == 0 ? pvm_barrier("deaf", 2) : pvm_recv(-1, NEVER));
}
