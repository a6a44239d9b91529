#include "core/stream.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/storage.h"
#include "core/task.h"

/* The bound keeps one busy socket from starving the rest. */
enum { READ_BYTES = 32 << 10, MAX_READS = 64 };

bool stream_open(struct stream *stream, int socket, void (*on_ready)(struct source *),
                 void (*deliver)(struct message *, void *owner), void *owner)
{
    stream->parser = (struct frame_parser){.deliver = deliver, .owner = owner};
    if (source_add(&stream->source, socket, on_ready, owner))
        return true;
    close(socket);
    return false;
}

void stream_close(struct stream *stream)
{
    source_close(&stream->source);
    frame_reset(&stream->parser);
}

bool stream_read(struct stream *stream)
{
    unsigned char bytes[READ_BYTES];
    for (int reads = 0; reads < MAX_READS; reads++) {
        size_t size = sizeof bytes;
        unsigned char *gap = frame_gap(&stream->parser, &size);
        ssize_t count = recv(stream->source.descriptor, gap ? gap : bytes, size, MSG_DONTWAIT);
        if (count <= 0)
            return count < 0 && (errno == EAGAIN || errno == EINTR);
        if (gap)
            frame_filled(&stream->parser, count);
        else if (!frame_parse(&stream->parser, bytes, count))
            return false;
        if ((size_t)count < size)
            break;
    }
    return true;
}

static void skip(struct iovec *part, size_t *count)
{
    size_t done = *count < part->iov_len ? *count : part->iov_len;
    part->iov_base = (char *)part->iov_base + done;
    part->iov_len -= done;
    *count -= done;
}

bool stream_write(int socket, const struct message *message, struct envelope envelope,
                  bool (*wait_for_room)(void *argument), void *argument)
{
    const int flags = MSG_NOSIGNAL | (wait_for_room ? MSG_DONTWAIT : 0);
    for (size_t i = 0; i < storage_fragment_count(message); i++) {
        unsigned char header[FRAME_HEADER_BYTES];
        size_t at = storage_fragment_start(message, i),
               end = storage_fragment_start(message, i + 1);
        struct iovec head = {header, frame_header(header, message, i, task.tid, envelope)};
        while (head.iov_len || at < end) {
            /* A borrowed body can move while this waits. */
            struct iovec parts[] = {head, {message->data + at, end - at}};
            ssize_t sent =
                sendmsg(socket, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, flags);
            if (sent >= 0) {
                size_t count = sent;
                skip(&head, &count);
                at += count;
            } else if (errno != EINTR &&
                       (errno != EAGAIN || !wait_for_room || !wait_for_room(argument))) {
                return false;
            }
        }
    }
    return true;
}
