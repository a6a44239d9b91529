#include "core/embed.h"

#include <pvm3.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/in-place.h"
#include "core/pack.h"
#include "core/storage.h"
#include "public.h"

enum { LENGTH, CONTEXT, TAG, WAIT_ID, ENCODING, CHECKSUM, SOURCE, DESTINATION, HEADER_FIELDS };

static int embed_parts(struct message *outer, const struct message *head,
                       const struct message *body)
{
    const int header[HEADER_FIELDS] = {
        [LENGTH] = body->length,   [CONTEXT] = head->context,         [TAG] = head->tag,
        [WAIT_ID] = head->wait_id, [ENCODING] = body->encoding,       [CHECKSUM] = head->checksum,
        [SOURCE] = head->source,   [DESTINATION] = head->destination,
    };
    size_t pieces = storage_fragment_count(body);
    int status = storage_reserve(outer, sizeof header + 8 * pieces + body->length, true);
    if (status == 0)
        status = pack_items(outer, PVM_INT, header, HEADER_FIELDS, 1);
    for (size_t i = 0; status == 0 && i < pieces; i++) {
        size_t start = storage_fragment_start(body, i);
        int size = storage_fragment_start(body, i + 1) - start;
        if (size > 0 && (status = pack_items(outer, PVM_INT, &size, 1, 1)) == 0)
            status = pack_items(outer, PVM_BYTE, body->data + start, size, 1);
    }
    return status;
}

int embed(struct message *outer, const struct message *inner)
{
    struct message *gathered = NULL;
    int status = inner->in_place ? in_place_gather(inner, &gathered) : inner->error;
    if (status == 0)
        status = embed_parts(outer, inner, gathered ? gathered : inner);
    message_free(gathered);
    return status;
}

static int extract_piece(struct message *outer, struct message *inner, size_t length)
{
    const unsigned char *bytes;
    int size = 0, status = unpack_items(outer, PVM_INT, &size, 1, 1);
    if (status < 0)
        return status;
    if (size < 0 || (size_t)size > length - inner->length)
        return PvmBadMsg;
    if ((status = unpack_bytes(outer, size, &bytes)) < 0 ||
        (status = storage_end_fragment(inner)) < 0)
        return status;
    return storage_append(inner, bytes, size);
}

int extract(struct message *outer, struct message **result)
{
    *result = NULL;
    int header[HEADER_FIELDS], status = unpack_items(outer, PVM_INT, header, HEADER_FIELDS, 1);
    if (status < 0)
        return status;
    if (header[LENGTH] < 0)
        return PvmBadMsg;
    size_t length = header[LENGTH];
    if (length > message_remaining(outer))
        return PvmNoData;

    struct message *inner = message_new(header[ENCODING]);
    status = inner ? storage_reserve(inner, length, false) : PvmNoMem;
    while (status == 0 && inner->length < length)
        status = extract_piece(outer, inner, length);
    if (status < 0) {
        message_free(inner);
        return status;
    }
    inner->context = header[CONTEXT];
    inner->tag = header[TAG];
    inner->wait_id = header[WAIT_ID];
    inner->checksum = header[CHECKSUM];
    inner->source = header[SOURCE];
    inner->destination = header[DESTINATION];
    *result = inner;
    return 0;
}

static int find_inner(int id, struct message **inner)
{
    int status = buffer_find(id, inner);
    if (status < 0)
        return status;
    if (!send_buffer)
        return PvmNoBuf;
    if (send_buffer->in_place)
        return error_because(PvmNotImpl, "a PvmDataInPlace buffer cannot hold a message");
    return *inner == send_buffer ? PvmBadParam : 0;
}

PUBLIC int pvm_pkmesg(int id)
{
    struct message *inner;
    int status = find_inner(id, &inner);
    return reported("pvm_pkmesg", status < 0 ? status : embed(send_buffer, inner));
}

PUBLIC int pvm_pkmesgbody(int id)
{
    struct message *inner, *gathered = NULL;
    int status = find_inner(id, &inner);
    if (status == 0 && inner->encoding != send_buffer->encoding)
        status = PvmMismatch;
    if (status == 0 && inner->in_place)
        status = in_place_gather(inner, &gathered);
    if (status == 0)
        status = storage_append_body(send_buffer, gathered ? gathered : inner);
    message_free(gathered);
    return reported("pvm_pkmesgbody", status);
}

PUBLIC int pvm_upkmesg(void)
{
    struct message *inner = NULL;
    int result = receive_buffer ? extract(receive_buffer, &inner) : PvmNoBuf;
    if (result == 0 && (result = buffer_id(inner)) < 0)
        message_free(inner);
    return reported("pvm_upkmesg", result);
}
