/* formats HOST PEER...: sends one of every type to each peer, which doubles each number and sends all back.
 * Then each side tries to read the other's raw data. Spawned, it is the C peer. */
#include <stdio.h>
#include <string.h>

#include <pvm3.h>

/* Enough rounds for two tasks on one host to have moved to shared memory, if they are going to. */
#define ROUNDS 50

enum { TYPED = 1, RAW, VERDICT };

struct sample {
    char byte[3];
    short half;
    int whole;
    long wide;
    float single, pair[2];
    double real, real_pair[2];
    char text[16];
    unsigned short unsigned_half;
    unsigned unsigned_whole;
    unsigned long unsigned_wide;
};

static void send_sample(int to, struct sample *s)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkbyte(s->byte, 3, 1);
    pvm_pkshort(&s->half, 1, 1);
    pvm_pkint(&s->whole, 1, 1);
    pvm_pklong(&s->wide, 1, 1);
    pvm_pkfloat(&s->single, 1, 1);
    pvm_pkcplx(s->pair, 1, 1);
    pvm_pkdouble(&s->real, 1, 1);
    pvm_pkdcplx(s->real_pair, 1, 1);
    pvm_pkstr(s->text);
    pvm_pkushort(&s->unsigned_half, 1, 1);
    pvm_pkuint(&s->unsigned_whole, 1, 1);
    pvm_pkulong(&s->unsigned_wide, 1, 1);
    pvm_send(to, TYPED);
}

static void receive_sample(int from, struct sample *s)
{
    memset(s, 0, sizeof *s);
    pvm_recv(from, TYPED);
    pvm_upkbyte(s->byte, 3, 1);
    pvm_upkshort(&s->half, 1, 1);
    pvm_upkint(&s->whole, 1, 1);
    pvm_upklong(&s->wide, 1, 1);
    pvm_upkfloat(&s->single, 1, 1);
    pvm_upkcplx(s->pair, 1, 1);
    pvm_upkdouble(&s->real, 1, 1);
    pvm_upkdcplx(s->real_pair, 1, 1);
    pvm_upkstr(s->text);
    pvm_upkushort(&s->unsigned_half, 1, 1);
    pvm_upkuint(&s->unsigned_whole, 1, 1);
    pvm_upkulong(&s->unsigned_wide, 1, 1);
}

static void send_int(int to, int tag, int encoding, int value)
{
    pvm_initsend(encoding);
    pvm_pkint(&value, 1, 1);
    pvm_send(to, tag);
}

static int receive_int(int from, int tag)
{
    int value, status = pvm_recv(from, tag) < 0 ? PvmSysErr : pvm_upkint(&value, 1, 1);
    return status < 0 ? status : value;
}

static void serve(int parent)
{
    struct sample s;
    for (int round = 0; round < ROUNDS; round++) {
        receive_sample(parent, &s);
        s.half *= 2, s.whole *= 2, s.wide *= 2, s.single *= 2, s.real *= 2;
        s.pair[0] *= 2, s.pair[1] *= 2, s.real_pair[0] *= 2, s.real_pair[1] *= 2;
        s.unsigned_half *= 2, s.unsigned_whole *= 2, s.unsigned_wide *= 2;
        send_sample(parent, &s);
    }
    send_int(parent, VERDICT, PvmDataDefault, receive_int(parent, RAW));
    send_int(parent, RAW, PvmDataRaw, 258);
}

static void exchange(char *host, char *name)
{
    struct sample s, sent = {{1, 2, 3}, -300, -70000, -5000000, 1.5f, {0.25f, -3}, 1e100, {-0.1, 7},
                             "Hello", 30000, 2000000000, 2100000000};
    int peer;
    if (pvm_spawn(name, NULL, PvmTaskHost, host, 1, &peer) != 1) {
        printf("%s: not started (%d)\n", name, peer);
        return;
    }
    for (int round = 0; round < ROUNDS; round++) {
        send_sample(peer, &sent);
        receive_sample(peer, &s);
    }
    printf("%s: %d %d %d, %d %d %ld, %g %g %g, %g %g %g, %s", name, s.byte[0], s.byte[1], s.byte[2], s.half,
           s.whole, s.wide, s.single, s.pair[0], s.pair[1], s.real, s.real_pair[0], s.real_pair[1], s.text);
    printf(", %u %u %lu", s.unsigned_half, s.unsigned_whole, s.unsigned_wide);
    send_int(peer, RAW, PvmDataRaw, 258);
    printf("; raw there %d", receive_int(peer, VERDICT));
    printf(", raw here %d\n", receive_int(peer, RAW));
}

int main(int argc, char **argv)
{
    pvm_setopt(PvmAutoErr, 0);
    if (pvm_parent() > 0)
        serve(pvm_parent());
    for (int i = 2; i < argc; i++)
        exchange(argv[1], argv[i]);
    return pvm_exit();
}
