/* deaf inside|outside: prints its tid, and waits for something that never comes. */
#include <pvm3.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { NEVER = 9 };

int main(int argc, char **argv)
{
    printf("%d\n", pvm_mytid());
    fflush(stdout);
    return argc > 1 && strcmp(argv[1], "inside") == 0 ? pvm_recv(-1, NEVER) : pause();
}
