/* A stream gives the same messages however it is cut into reads. */
#include "fuzz.h"

#include "core/frame.h"

static void mix(uint64_t *digest, uint64_t value)
{
    *digest = *digest * 1099511628211u + value + 1;
}

static void deliver(struct message *message, void *digest)
{
    mix(digest, message->source);
    mix(digest, message->tag);
    for (size_t i = 0; i < message->length; i++)
        mix(digest, message->data[i]);
    /* Odd byte counts make the padding depend on where the fragments ended. */
    while (message_get_bytes(message, (char[3]){0}, 3) == PvmOk)
        mix(digest, message->cursor);
    message_free(message);
}

static uint64_t parse(const uint8_t *bytes, size_t size, size_t read_size)
{
    uint64_t digest = 0;
    struct frame_parser parser = {.deliver = deliver, .owner = &digest};
    bool well_formed = true;
    for (size_t part, room; well_formed && size > 0; bytes += part, size -= part) {
        part = size < read_size ? size : read_size;
        unsigned char *gap = frame_gap(&parser, &room);
        if (gap) {
            part = part < room ? part : room;
            memcpy(gap, bytes, part);
            frame_filled(&parser, part);
        } else {
            well_formed = frame_parse(&parser, bytes, part);
        }
    }
    frame_reset(&parser);
    mix(&digest, well_formed);
    return digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 0)
        REQUIRE(parse(bytes + 1, size - 1, size) == parse(bytes + 1, size - 1, bytes[0] + 1));
    return 0;
}
