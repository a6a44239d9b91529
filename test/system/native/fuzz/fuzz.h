/* Shared by the libFuzzer targets. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>

#include "core/message.h"
#include "core/protocol.h"
#include "core/storage.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

/* The body has no slack after it, so that AddressSanitizer sees a read past its end. */
static inline struct message *message_of(int encoding, const uint8_t *bytes, size_t size)
{
    struct message *message = message_new(encoding);
    message->data = memcpy(malloc(size), bytes, size);
    message->length = message->capacity = size;
    message->storage = STORAGE_HEAP;
    return message;
}

/* Targets are linked with --wrap=realloc. Refusing large bodies tries the library's handling of a
 * full memory, and spares AddressSanitizer from poisoning megabytes on every run. */
void *__real_realloc(void *memory, size_t size);

void *__wrap_realloc(void *memory, size_t size)
{
    return size > 64 << 10 ? NULL : __real_realloc(memory, size);
}
