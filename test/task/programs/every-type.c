/* Unpacks one of each type, changes it and sends it back. The tag is the encoding to answer in.
 * With an argument, it asks for a direct route. */
#include <pvm3.h>
#include <stddef.h>

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1)
        pvm_setopt(PvmRoute, PvmRouteDirect);
    for (int buffer; (buffer = pvm_recv(-1, -1)) > 0;) {
        char bytes[5], text[64];
        short s;
        unsigned short us;
        int i, encoding, from;
        unsigned u;
        long l;
        float complex[2];
        double d;
        pvm_bufinfo(buffer, NULL, &encoding, &from);
        pvm_upkbyte(bytes, 5, 1), pvm_upkshort(&s, 1, 1), pvm_upkushort(&us, 1, 1);
        pvm_upkint(&i, 1, 1), pvm_upkuint(&u, 1, 1), pvm_upklong(&l, 1, 1);
        pvm_upkcplx(complex, 1, 1), pvm_upkstr(text), pvm_upkdouble(&d, 1, 1);
        bytes[4]++, s++, us++, i++, u++, l++, complex[1]++, text[0]++, d++;
        pvm_initsend(encoding);
        pvm_pkbyte(bytes, 5, 1), pvm_pkshort(&s, 1, 1), pvm_pkushort(&us, 1, 1);
        pvm_pkint(&i, 1, 1), pvm_pkuint(&u, 1, 1), pvm_pklong(&l, 1, 1);
        pvm_pkcplx(complex, 1, 1), pvm_pkstr(text), pvm_pkdouble(&d, 1, 1);
        pvm_send(from, encoding);
    }
    return 0;
}
