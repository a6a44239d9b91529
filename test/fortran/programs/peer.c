/* The C side of profile.f: doubles what it is sent, then joins in the collectives. */
#include <pvm3.h>

int main(void)
{
    int inum = pvm_joingroup("all"), n[3];
    float reals[5];
    double d;
    char text[4];

    pvm_recv(pvm_parent(), 1);
    pvm_upkint(n, 3, 1);
    pvm_upkfloat(reals, 5, 1);
    pvm_upkdouble(&d, 1, 1);
    pvm_upkbyte(text, 4, 1);
    for (int i = 0; i < 3; i++)
        n[i] *= 2;
    for (int i = 0; i < 5; i++)
        reals[i] *= 2;
    d *= 2;
    pvm_initsend(PvmDataDefault);
    pvm_pkint(n, 3, 1);
    pvm_pkfloat(reals, 5, 1);
    pvm_pkdouble(&d, 1, 1);
    pvm_pkbyte(text, 4, 1);
    pvm_send(pvm_parent(), 2);

    int mine[] = {inum, -inum};
    float candidates[] = {0.25f * inum, -1.0f * inum};
    pvm_barrier("all", 3);
    pvm_gather(0, mine, 2, PVM_INT, 5, "all", 0);
    pvm_scatter(mine, 0, 2, PVM_INT, 6, "all", 0);
    pvm_reduce(PvmSum, mine, 2, PVM_INT, 7, "all", 0);
    pvm_reduce(PvmMax, candidates, 2, PVM_FLOAT, 8, "all", 0);
    pvm_barrier("all", 3);
    return pvm_exit();
}
