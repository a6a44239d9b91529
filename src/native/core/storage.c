#include "core/storage.h"

#include <pvm3.h>
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/lanes.h"
#include "core/protocol.h"
#include "core/queue.h"

enum { MAX_SPARE_MESSAGES = 16, FIRST_HEAP_BYTES = 512 };

/* Freed messages, for the next send or receive. Sanitizers should see every free. */
static struct message *spares[MAX_SPARE_MESSAGES];
static unsigned spare_count;
#ifdef __SANITIZE_ADDRESS__
static const unsigned spares_wanted = 0;
#else
static const unsigned spares_wanted = MAX_SPARE_MESSAGES;
#endif

static inline void use_small_storage(struct message *message)
{
    message->storage = STORAGE_SMALL;
    message->data = message->small;
    message->capacity = MESSAGE_SMALL_BYTES;
}

static inline void initialise(struct message *message, int encoding)
{
    memset(message, 0, offsetof(struct message, links));
    message->encoding = encoding;
    use_small_storage(message);
}

HOT_INLINE struct message *message_new(int encoding)
{
    struct message *message = spare_count ? spares[--spare_count] : malloc(sizeof *message);
    if (message)
        initialise(message, encoding);
    return message;
}

void message_wrap(struct message *message, int encoding, const void *body, size_t length)
{
    initialise(message, encoding);
    if (!length)
        return;
    message->storage = STORAGE_CALLERS;
    message->data = (unsigned char *)body;
    message->length = length;
    message->capacity = 0;
}

static void release_body(struct message *message)
{
    if (message->storage == STORAGE_HEAP)
        free(message->data);
    else if (message->storage == STORAGE_BLOCK)
        lane_block_release(message->block);
    else if (message->storage == STORAGE_LOAN)
        lane_loan_release(message->loan);
}

void message_free(struct message *message)
{
    if (!message)
        return;
    if (message->queued)
        queue_remove(message);
    if (message->id)
        buffer_forget(message);
    if (message->storage != STORAGE_SMALL)
        release_body(message);
    if (message->runs || message->cuts) {
        free(message->runs);
        free(message->cuts);
    }
    if (spare_count < spares_wanted)
        spares[spare_count++] = message;
    else
        free(message);
}

static void move_body(struct message *message, enum storage storage, void *data, size_t capacity)
{
    memcpy(data, message->data, message->length);
    release_body(message);
    message->storage = storage;
    message->data = data;
    message->capacity = capacity;
}

static bool grow_shared(struct message *message, size_t needed, size_t room)
{
    if (message->storage == STORAGE_BLOCK && lane_block_extend(message->block, needed)) {
        message->capacity = lane_block_capacity(message->block);
        return true;
    }
    struct lane_block *block = lanes_new_block(room, needed);
    if (!block)
        return false;
    move_body(message, STORAGE_BLOCK, lane_block_data(block), lane_block_capacity(block));
    message->block = block;
    return true;
}

static bool grow_private(struct message *message, size_t capacity)
{
    bool on_heap = message->storage == STORAGE_HEAP;
    unsigned char *data = realloc(on_heap ? message->data : NULL, capacity);
    if (!data)
        return false;
    if (!on_heap)
        move_body(message, STORAGE_HEAP, data, capacity);
    message->data = data;
    message->capacity = capacity;
    return true;
}

int storage_grow(struct message *message, size_t more, bool may_be_lent)
{
    if (!more)
        return 0;
    if (more > MAX_BODY_BYTES - message->length)
        return error_because(PvmOutOfRes, "a message holds at most %d bytes", MAX_BODY_BYTES);

    /* The margin spares a copy when a few items follow a long array. */
    size_t needed = message->length + more;
    size_t room = needed + FIRST_HEAP_BYTES;
    if (room < 2 * message->length)
        room = 2 * message->length;
    if (may_be_lent && needed > LANE_INLINE_BYTES && grow_shared(message, needed, room))
        return 0;
    if (may_be_lent && needed <= LANE_INLINE_BYTES && room > LANE_INLINE_BYTES)
        room = LANE_INLINE_BYTES;
    if (grow_private(message, room) || grow_private(message, needed))
        return 0;
    return error_because(PvmNoMem, "no memory for a message of %zu bytes", needed);
}

int storage_append(struct message *message, const void *bytes, size_t count)
{
    if (!count)
        return 0;
    int status = storage_reserve(message, count, false);
    if (status < 0)
        return status;
    memcpy(message->data + message->length, bytes, count);
    message->length += count;
    return 0;
}

size_t storage_fragment_count(const struct message *message)
{
    return message->cuts ? message->cuts->count + 1 : 1;
}

size_t storage_fragment_start(const struct message *message, size_t index)
{
    if (index == storage_fragment_count(message))
        return message->length;
    return index ? message->cuts->offsets[index - 1] : 0;
}

int storage_end_fragment(struct message *message)
{
    size_t count = storage_fragment_count(message) - 1;
    bool padded = message->encoding == ENCODING_XDR || message->encoding == ENCODING_TRACE;
    if (!padded || (message->length - storage_fragment_start(message, count)) % 4 == 0)
        return 0;
    if ((count & (count - 1)) == 0) {
        struct cuts *cuts =
            realloc(message->cuts, sizeof *cuts + (2 * count + 1) * sizeof(uint32_t));
        if (!cuts)
            return PvmNoMem;
        message->cuts = cuts;
    }
    message->cuts->offsets[count] = message->length;
    message->cuts->count = count + 1;
    return 0;
}

int storage_append_body(struct message *message, const struct message *other)
{
    int status = storage_reserve(message, other->length, false);
    for (size_t i = 0; status == 0 && i < storage_fragment_count(other); i++) {
        size_t start = storage_fragment_start(other, i);
        status = storage_end_fragment(message);
        if (status == 0)
            status = storage_append(message, other->data + start,
                                    storage_fragment_start(other, i + 1) - start);
    }
    return status;
}

void storage_make_private(struct message *message)
{
    bool shared = message->storage == STORAGE_BLOCK || message->storage == STORAGE_LOAN;
    if (shared)
        grow_private(message, message->length + 1);
}

void storage_lose(struct message *message, int error)
{
    release_body(message);
    storage_forget(message, error);
}

void storage_forget(struct message *message, int error)
{
    use_small_storage(message);
    free(message->cuts);
    message->cuts = NULL;
    message->length = message->cursor = 0;
    message->error = error;
}
