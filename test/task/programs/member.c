/* Joins a group of four, and takes part in each collective with instance 0 and then 1 as root. */
#include <pvm3.h>

int main(void)
{
    int me = pvm_joingroup("team");
    pvm_barrier("team", 4);
    for (int root = 0; root < 2; root++) {
        int sum = me + 1, part[2], all[8], dealt[8] = {10, 11, 12, 13, 14, 15, 16, 17};
        pvm_reduce(PvmSum, &sum, 1, PVM_INT, 1, "team", root);
        pvm_scatter(part, dealt, 2, PVM_INT, 2, "team", root);
        part[1] = -part[1];
        pvm_gather(all, part, 2, PVM_INT, 3, "team", root);
        if (me == root) {
            pvm_initsend(PvmDataDefault);
            pvm_pkint(&sum, 1, 1);
            pvm_pkint(all, 8, 1);
            pvm_send(pvm_parent(), 4);
        }
        pvm_barrier("team", 4);
    }
    return pvm_exit();
}
