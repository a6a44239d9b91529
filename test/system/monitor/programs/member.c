/* Joins the group that its argument names, says so, and waits for a message that never comes. */

#include <pvm3.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2 || pvm_joingroup(argv[1]) < 0)
        return 1;
    printf("joined %s\n", argv[1]);
    fflush(stdout);
    return pvm_recv(-1, 41) < 0;
}
