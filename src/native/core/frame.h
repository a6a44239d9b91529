/* Packets to messages, from bytes cut anywhere. No I/O. */
#ifndef PVM_CORE_FRAME_H
#define PVM_CORE_FRAME_H

#include "core/message.h"
#include "core/protocol.h"

enum { PACKET_HEADER_BYTES = 16, FRAME_HEADER_BYTES = PACKET_HEADER_BYTES + 32 };

struct frame_parser {
    /* Takes over each whole message. It must not reset the parser. */
    void (*deliver)(struct message *message, void *owner);
    void *owner;

    unsigned char header[FRAME_HEADER_BYTES];
    size_t header_bytes;
    struct message *current;    /* of the packet whose header is complete */
    size_t body_left;           /* in that packet */
    struct message *unfinished; /* one at most for each source, linked by links[0] */
};

/* False if the bytes are not packets, or there is no memory at all: the connection is then lost.
 * A body too large for memory is skipped, and its message delivered with `error` set. */
bool frame_parse(struct frame_parser *parser, const unsigned char *bytes, size_t count);

/* In the middle of a long body: where its next bytes belong, so that they can be read without a
 * copy and reported with frame_filled. Otherwise NULL. */
unsigned char *frame_gap(struct frame_parser *parser, size_t *size);
void frame_filled(struct frame_parser *parser, size_t count);

/* Drops unfinished messages. */
void frame_reset(struct frame_parser *parser);

/* Writes the header for one of the message's fragments, and returns its size. */
size_t frame_header(unsigned char header[FRAME_HEADER_BYTES], const struct message *message,
                    size_t fragment, int source, struct envelope envelope);

#endif
