/* Squares numbers for a pool. With an argument, it dies on that number. */
#include <pvm3.h>
#include <signal.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int tag, number;
    while (pvm_bufinfo(pvm_recv(pvm_parent(), -1), NULL, &tag, NULL) == PvmOk && tag == 1) {
        pvm_upkint(&number, 1, 1);
        if (argc > 1 && number == atoi(argv[1]))
            raise(SIGKILL);
        number *= number;
        pvm_psend(pvm_parent(), 2, &number, 1, PVM_INT);
    }
    return pvm_exit();
}
