#include "core/frame.h"

#include "core/storage.h"
#include "core/swap.h"

enum { DESTINATION = 0, SOURCE = 4, LENGTH = 8, FLAGS = 12 };
enum { ENCODING = 16, TAG = 20, CONTEXT = 24, WAIT_ID = 32 };
enum { FIRST = 1, LAST = 2 };

/* A header can claim any length, so memory is taken in steps as the bytes come. */
enum { LONG_BODY_BYTES = 8 << 10, RESERVE_STEP_BYTES = 16 << 20 };

size_t frame_header(unsigned char header[FRAME_HEADER_BYTES], const struct message *message,
                    size_t fragment, int source, struct envelope envelope)
{
    size_t size = fragment == 0 ? FRAME_HEADER_BYTES : PACKET_HEADER_BYTES;
    size_t body =
        storage_fragment_start(message, fragment + 1) - storage_fragment_start(message, fragment);
    memset(header, 0, FRAME_HEADER_BYTES);
    store_big_endian(header + DESTINATION, envelope.destination);
    store_big_endian(header + SOURCE, source);
    store_big_endian(header + LENGTH, size - PACKET_HEADER_BYTES + body);
    header[FLAGS] =
        (fragment == 0 ? FIRST : 0) | (fragment + 1 == storage_fragment_count(message) ? LAST : 0);
    store_big_endian(header + ENCODING, message->encoding);
    store_big_endian(header + TAG, envelope.tag);
    store_big_endian(header + CONTEXT, envelope.context);
    store_big_endian(header + WAIT_ID, message->wait_id);
    return size;
}

static size_t header_size(const struct frame_parser *parser)
{
    bool first = parser->header_bytes >= PACKET_HEADER_BYTES && parser->header[FLAGS] & FIRST;
    return first ? FRAME_HEADER_BYTES : PACKET_HEADER_BYTES;
}

static struct message *take_unfinished(struct frame_parser *parser, int source)
{
    struct message **link = &parser->unfinished, *message;
    while ((message = *link) && message->source != source)
        link = &message->links[0].next;
    if (message)
        *link = message->links[0].next;
    return message;
}

static void check(struct message *message, int status)
{
    if (status < 0)
        storage_lose(message, status);
}

static void reserve_step(struct frame_parser *parser)
{
    struct message *message = parser->current;
    size_t step = parser->body_left < RESERVE_STEP_BYTES ? parser->body_left : RESERVE_STEP_BYTES;
    if (!message->error)
        check(message, storage_reserve(message, step, false));
}

static bool begin_packet(struct frame_parser *parser)
{
    const unsigned char *header = parser->header;
    uint32_t length = load_big_endian(header + LENGTH);
    size_t message_header = header_size(parser) - PACKET_HEADER_BYTES;
    if (length > INT32_MAX || length < message_header)
        return false;

    int source = load_big_endian(header + SOURCE);
    struct message *message = take_unfinished(parser, source);
    if (header[FLAGS] & FIRST) {
        message_free(message);
        if (!(message = message_new(load_big_endian(header + ENCODING))))
            return false;
        message->source = source;
        message->destination = load_big_endian(header + DESTINATION);
        message->tag = load_big_endian(header + TAG);
        message->context = load_big_endian(header + CONTEXT);
        message->wait_id = load_big_endian(header + WAIT_ID);
    } else if (message) {
        check(message, storage_end_fragment(message));
    } else {
        return false;
    }
    parser->current = message;
    parser->body_left = length - message_header;
    reserve_step(parser);
    return true;
}

static void advance(struct frame_parser *parser, size_t count)
{
    if ((parser->body_left -= count))
        return;
    struct message *message = parser->current;
    parser->current = NULL;
    parser->header_bytes = 0;
    if (parser->header[FLAGS] & LAST) {
        parser->deliver(message, parser->owner);
    } else {
        message->links[0].next = parser->unfinished;
        parser->unfinished = message;
    }
}

bool frame_parse(struct frame_parser *parser, const unsigned char *bytes, size_t count)
{
    for (size_t part; count; bytes += part, count -= part) {
        if (parser->current) {
            part = count < parser->body_left ? count : parser->body_left;
            if (!parser->current->error)
                check(parser->current, storage_append(parser->current, bytes, part));
            advance(parser, part);
            continue;
        }
        part = header_size(parser) - parser->header_bytes;
        part = count < part ? count : part;
        memcpy(parser->header + parser->header_bytes, bytes, part);
        if ((parser->header_bytes += part) < header_size(parser))
            continue;
        if (!begin_packet(parser))
            return false;
        advance(parser, 0);
    }
    return true;
}

unsigned char *frame_gap(struct frame_parser *parser, size_t *size)
{
    struct message *message = parser->current;
    if (!message || parser->body_left < LONG_BODY_BYTES)
        return NULL;
    reserve_step(parser);
    if (message->error)
        return NULL;
    size_t room = message->capacity - message->length;
    *size = room < parser->body_left ? room : parser->body_left;
    return message->data + message->length;
}

void frame_filled(struct frame_parser *parser, size_t count)
{
    parser->current->length += count;
    advance(parser, count);
}

void frame_reset(struct frame_parser *parser)
{
    message_free(parser->current);
    while (parser->unfinished)
        message_free(take_unfinished(parser, parser->unfinished->source));
    parser->current = NULL;
    parser->header_bytes = 0;
}
