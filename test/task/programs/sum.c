/* Adds up the doubles of one message. */
#include <pvm3.h>

int main(void)
{
    double values[3], sum;
    pvm_recv(pvm_parent(), 1);
    pvm_upkdouble(values, 3, 1);
    sum = values[0] + values[1] + values[2];
    pvm_initsend(PvmDataDefault);
    pvm_pkdouble(&sum, 1, 1);
    pvm_send(pvm_parent(), 2);
    return pvm_exit();
}
