/* Packing and matching, where the right answer is not stock's or stock has no case. */
#include "scenario.h"

#include <limits.h>

static void loop_back(void)
{
    EQUAL(pvm_send(pvm_mytid(), DATA), 0);
    CHECK(pvm_recv(-1, DATA) > 0);
}

static void longs(void)
{
    long out[] = {-1, INT_MIN, INT_MAX}, in[3];
    unsigned long wide = UINT_MAX;
    pvm_initsend(PvmDataDefault);
    EQUAL(pvm_pklong(out, 3, 1), 0);
    EQUAL(pvm_pkulong(&wide, 1, 1), 0);
    EQUAL(pvm_pklong((long[]){INT_MAX + 1L, 5}, 2, 1), PvmOverflow);
    EQUAL(pvm_pkulong((unsigned long[]){UINT_MAX + 8UL}, 1, 1), PvmOverflow);
    pvm_pkint((int[]){42}, 1, 1);
    loop_back();
    pvm_upklong(in, 3, 1);
    CHECK(memcmp(in, out, sizeof out) == 0);
    pvm_upkulong(&wide, 1, 1);
    EQUAL(wide, UINT_MAX);
    EQUAL(next_int(), INT_MIN);
    EQUAL(next_int(), 5);
    EQUAL(next_int(), 7);
    EQUAL(next_int(), 42);
}

static void appending(void)
{
    send_int(pvm_mytid(), DATA, 1);
    int inner = pvm_recv(-1, DATA);
    pvm_freebuf(pvm_setsbuf(inner));
    pvm_pkint((int[]){2}, 1, 1);
    pvm_setsbuf(pvm_mkbuf(PvmDataDefault));
    pvm_pkmesgbody(inner);
    pvm_pkint((int[]){3}, 1, 1);
    loop_back();
    for (int i = 1; i <= 3; i++)
        EQUAL(next_int(), i);
}

static void bad_arguments(void)
{
    pvm_setopt(PvmAutoErr, 0);
    pvm_initsend(PvmDataDefault);
    EQUAL(pvm_pkstr(NULL), PvmBadParam);
    EQUAL(pvm_pkint(NULL, 1, 1), PvmBadParam);
    EQUAL(pvm_pkdcplx((double *)items, INT_MAX, 0), PvmOutOfRes);
    EQUAL(pvm_mcast(NULL, 1, DATA), PvmBadParam);
    EQUAL(pvm_psend(pvm_mytid(), DATA, items, -1, PVM_INT), PvmBadParam);
    EQUAL(pvm_recv(-1, -5), PvmBadParam);
    pvm_pkint((int[]){-4, INT_MAX}, 2, 1);
    loop_back();
    EQUAL(pvm_upkstr((char *)items), PvmBadMsg);
    EQUAL(pvm_upkstr((char *)items), PvmNoData);
}

/* Every length and alignment around the vector sizes, against the bytes of the wire. */
static void swapping(void)
{
    static unsigned char out[1000], wire[1000], in[1000];
    for (size_t i = 0; i < sizeof out; i++)
        out[i] = i * 7 + i / 256;
    const int little = *(char *)&(int){1};
    for (int width = 4; width <= 8; width += 4) {
        for (int count = 0; count < 100; count++) {
            for (int shift = 0; shift < 64; shift += 4) {
                pvm_initsend(PvmDataDefault);
                for (int copy = 0; copy < 2; copy++) {
                    pvm_pkbyte((char *)out, shift, 1);
                    width == 4 ? pvm_pkint((int *)(out + 1), count, 1)
                               : pvm_pkdouble((double *)(out + 1), count, 1);
                }
                loop_back();
                pvm_upkbyte((char *)wire, shift, 1);
                pvm_upkbyte((char *)wire, count * width, 1);
                for (int i = 0; i < count * width; i++)
                    EQUAL(wire[i], out[1 + (little ? i ^ (width - 1) : i)]);
                pvm_upkbyte((char *)wire, shift, 1);
                memset(in, 0, sizeof in);
                width == 4 ? pvm_upkint((int *)(in + shift), count, 1)
                           : pvm_upkdouble((double *)(in + shift), count, 1);
                CHECK(memcmp(in + shift, out + 1, count * width) == 0 &&
                      !in[shift + count * width]);
            }
        }
    }
}

static void decoding_precv(void)
{
    short out[] = {1, -2, 3}, in[4] = {0};
    int length;
    pvm_initsend(PvmDataDefault);
    pvm_pkshort(out, 3, 1);
    pvm_send(pvm_mytid(), DATA);
    EQUAL(pvm_precv(-1, DATA, in, 4, PVM_SHORT, NULL, NULL, &length), 0);
    EQUAL(length, sizeof out);
    CHECK(memcmp(in, out, sizeof out) == 0);
}

/* An embedded message can claim any encoding; this is a big-endian machine's. */
static void foreign(void)
{
    enum { BIG_ENDIAN_SIGNATURE = 0x0658ef59 };
    char bytes[5] = "";
    pvm_setopt(PvmAutoErr, 0);
    pvm_initsend(PvmDataDefault);
    pvm_pkint((int[]){4, 0, 0, 0, BIG_ENDIAN_SIGNATURE, 0, 0, 0, 4}, 9, 1);
    pvm_pkbyte("abcd", 4, 1);
    loop_back();
    pvm_setsbuf(pvm_upkmesg());
    loop_back();
    EQUAL(pvm_upkint(items, 1, 1), PvmBadMsg);
    EQUAL(pvm_upkstr(bytes), PvmBadMsg);
    EQUAL(pvm_upkbyte(bytes, 4, 1), 0);
    CHECK(strcmp(bytes, "abcd") == 0);
    pvm_send(pvm_mytid(), DATA);
    EQUAL(pvm_precv(-1, DATA, items, 1, PVM_INT, NULL, NULL, NULL), PvmBadMsg);
}

/* A stock worker with an odd fragment size cuts its padding where only fragments can tell. */
static void check_fragments(void)
{
    char text[64];
    for (int length = 15; length < 40; length += 15) {
        EQUAL(pvm_upkbyte(text, length, 1), 0);
        CHECK(memcmp(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMN", length) == 0);
        EQUAL(next_int(), length);
    }
}

static void fragments_master(void)
{
    int tid = spawn();
    pvm_recv(tid, DATA);
    check_fragments();
    pvm_setsbuf(pvm_getrbuf());
    pvm_send(tid, DATA);
    loop_back();
    check_fragments();
    receive_int(tid, GO);
}

static void fragments_worker(void)
{
    pvm_setopt(PvmFragSize, 61);
    pvm_initsend(PvmDataDefault);
    for (int length = 15; length < 40; length += 15) {
        pvm_pkbyte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMN", length, 1);
        pvm_pkint(&length, 1, 1);
    }
    pvm_send(parent, DATA);
    pvm_recv(parent, DATA);
    check_fragments();
    send_int(parent, GO, 0);
}

/* Seeded sends and receives with every kind of pattern, against a plain list. */
static void matching(void)
{
    enum { STEPS = 30000, TAGS = 150, CONTEXTS = 3 };
    static struct {
        int tag, context, taken;
    } sent[STEPS];
    int count = 0, oldest = 0, self = pvm_mytid();
    srand(1);
    for (int step = 0; step < STEPS; step++) {
        int tag = rand() % TAGS * 32, context = rand() % CONTEXTS, filling = step / 3000 % 2 == 0;
        pvm_setcontext(context);
        if (rand() % 10 < (filling ? 7 : 2)) {
            sent[count].tag = tag, sent[count].context = context;
            send_int(self, tag, count++);
            continue;
        }
        tag = rand() % 3 ? tag : -1;
        while (oldest < count && sent[oldest].taken)
            oldest++;
        int first = oldest;
        while (first < count && (sent[first].taken || sent[first].context != context ||
                                 (tag != -1 && sent[first].tag != tag)))
            first++;
        int buffer = pvm_nrecv(rand() % 2 ? self : -1, tag);
        EQUAL(buffer > 0 ? next_int() : count, first);
        sent[first].taken = buffer > 0;
    }
}

SCENARIOS({"longs", longs, NULL}, {"appending", appending, NULL},
          {"bad-arguments", bad_arguments, NULL}, {"swapping", swapping, NULL},
          {"precv", decoding_precv, NULL}, {"foreign", foreign, NULL},
          {"fragments", fragments_master, fragments_worker}, {"matching", matching, NULL})
