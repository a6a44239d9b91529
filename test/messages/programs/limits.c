/* Prints what the generated C makes of each message that limits.test.ts describes. */
#include <stdio.h>
#include "messages.h"

static void try_unpack(int n, int size, char *text)
{
    int ints[8] = {0};
    struct small m;

    pvm_initsend(PvmDataDefault);
    pvm_pkint(&n, 1, 1);
    pvm_pkint(ints, n < 0 || n > 8 ? 0 : n, 1);
    pvm_pkint(&size, 1, 1);
    pvm_pkbyte(text, size < 0 || size > 8 ? 0 : size, 1);
    pvm_send(pvm_mytid(), SMALL_TAG);
    pvm_recv(-1, SMALL_TAG);
    printf("%d\n", unpack_small(&m));
}

int main(void)
{
    struct small m = {SMALL_X_MAX + 1, {0}, ""};

    pvm_setopt(PvmAutoErr, 0);
    try_unpack(3, 5, "abcd");
    try_unpack(4, 5, "abcd");
    try_unpack(-1, 5, "abcd");
    try_unpack(2147483647, 5, "abcd");
    try_unpack(3, 6, "abcde");
    try_unpack(3, 0, "");
    try_unpack(3, 5, "abcde");

    pvm_initsend(PvmDataDefault);
    printf("%d\n", pack_small(&m));
    m.n = 0;
    memcpy(m.text, "abcde", 5);
    printf("%d\n", pack_small(&m));
    return pvm_exit();
}
