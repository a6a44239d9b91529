/* Numbers of PVM 3.4's task protocol that the public headers leave out. */
#ifndef PVM_CORE_PROTOCOL_H
#define PVM_CORE_PROTOCOL_H

#include <stdbool.h>

enum {
    PROTOCOL_VERSION = 1318,
    ANY = -1, /* matches every source, tag or context */

    DAEMON_MAGIC = 0x70766d64, /* begins what our daemon adds to the protocol */
    MAX_BODY_BYTES = 0x7fffffff - 63,

    CONTEXT_CONTROL = 0x7ffff, /* TC_ messages */
    CONTEXT_REQUEST = 0x7fffe, /* TM_ requests */
    CONTEXT_GROUP = 0x7fffc,

    ENCODING_XDR = 0x10000000,
    ENCODING_IN_PLACE = 0x20000000, /* only reported; it travels raw */
    ENCODING_TRACE = 0x40000000,    /* reads as XDR */

    TID_DAEMON = -0x7fffffff - 1, /* the S bit; alone, it means "my daemon" */
    TID_MULTICAST = 0x40000000,
    TID_HOST_MASK = 0x3ffc0000,
    TID_LOCAL_MASK = 0x0003ffff,
};

#define SIGNATURE_ORDER (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 3 : 0)

/* The encoding word of this machine's raw data: size and byte order of each basic type. */
enum {
    ENCODING_NATIVE = 1 | SIGNATURE_ORDER << 3 | 2 << 5 | SIGNATURE_ORDER << 8 |
                      (sizeof(long) == 8 ? 3 : 2) << 10 | SIGNATURE_ORDER << 13 | 1 << 15 |
                      SIGNATURE_ORDER << 19 | 2 << 21 | SIGNATURE_ORDER << 25,
};

/* What a send adds to a message. */
struct envelope {
    int destination, context, tag;
};

static inline bool tid_is_task(int tid)
{
    return !(tid & (TID_DAEMON | TID_MULTICAST)) && (tid & TID_HOST_MASK) && (tid & TID_LOCAL_MASK);
}

static inline int tid_host(int tid)
{
    return tid & TID_HOST_MASK;
}

#endif
