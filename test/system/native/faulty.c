/* Spawns three children with a fault each, to show that the sanitizers' reports are collected. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

static void *volatile allocation;
static volatile int total = INT_MAX;

int main(int argc, char **argv)
{
    char *faults[] = {"leak", "overrun", "overflow"};
    if (argc == 1) {
        for (int i = 0, tid; i < 3; i++) {
            pvm_spawn(argv[0], (char *[]){faults[i], NULL}, PvmTaskDefault, "", 1, &tid);
            pvm_notify(PvmTaskExit, 1, 1, &tid);
            pvm_recv(-1, 1);
        }
        return pvm_exit();
    }
    for (int i = 0; i < 10; i++)
        allocation = calloc(2, sizeof(int));
    pvm_initsend(PvmDataRaw);
    if (strcmp(argv[1], "overrun") == 0)
        pvm_pkint(allocation, 3, 1);
    if (strcmp(argv[1], "overflow") == 0)
        total += argc;
    return 0;
}
