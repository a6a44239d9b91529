/* Once it has a lane to its parent, sends numbered messages of many sizes, and then kills itself. */
#include <pvm3.h>
#include <signal.h>
#include <stddef.h>

int main(void)
{
    int parent = pvm_parent(), bytes, tag;
    while (pvm_bufinfo(pvm_recv(parent, -1), &bytes, &tag, NULL) == PvmOk && tag == 0) {
        pvm_initsend(PvmDataDefault);
        pvm_send(parent, 0);
    }
    for (int number = 0, length; number < bytes / 4; number++) {
        pvm_upkint(&length, 1, 1);
        pvm_initsend(PvmDataDefault);
        pvm_pkint(&number, length, 0);
        if (number % 7)
            pvm_send(parent, 1);
        else
            pvm_mcast(&parent, 1, 1);
    }
    return raise(SIGKILL);
}
