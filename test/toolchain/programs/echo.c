/* Prints its arguments and a line of its input, then exits with status 7. */
#include <stdio.h>
#include <pvm3.h>

int main(int argc, char **argv)
{
    char line[80] = "";
    for (int i = 1; i < argc; i++)
        printf("<%s>", argv[i]);
    printf(" %s", fgets(line, sizeof line, stdin) ? line : "nothing\n");
    return pvm_mytid() > 0 ? 7 : 1;
}
