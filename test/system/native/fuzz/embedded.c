/* Whatever unpacks as an embedded message survives being embedded again. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size == 0)
        return 0;
    int encoding = bytes[0] & 1 ? ENCODING_NATIVE : ENCODING_XDR;
    struct message *outer = message_of(encoding, bytes + 1, size - 1);
    struct message *inner = message_get_message(outer);
    if (inner) {
        struct message *wrapper = message_new(encoding);
        REQUIRE(message_put_message(wrapper, inner) == PvmOk);
        struct message *copy = message_get_message(wrapper);
        REQUIRE(copy && copy->tag == inner->tag && copy->encoding == inner->encoding);
        REQUIRE(copy->length == inner->length &&
                memcmp(copy->data, inner->data, copy->length) == 0);
        REQUIRE(message_remaining(wrapper) == 0);
        message_free(message_get_message(inner));
        message_free(copy);
        message_free(wrapper);
    }
    message_free(inner);
    message_free(outer);
    return 0;
}
