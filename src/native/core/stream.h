/* Messages over a connected socket. */
#ifndef PVM_CORE_STREAM_H
#define PVM_CORE_STREAM_H

#include "core/frame.h"
#include "core/source.h"

struct stream {
    struct source source;
    struct frame_parser parser;
};

/* Takes over the socket, even on failure. `on_ready` should call stream_read. */
bool stream_open(struct stream *stream, int socket, void (*on_ready)(struct source *),
                 void (*deliver)(struct message *, void *owner), void *owner);
void stream_close(struct stream *stream);

/* Reads what is there, without waiting. False once the connection has ended or gone wrong. */
bool stream_read(struct stream *stream);

/* Writes a whole message. While the socket is full it calls `wait_for_room`, which may give up by
 * returning false; without one, it blocks. False if any of the message was not written. */
bool stream_write(int socket, const struct message *message, struct envelope envelope,
                  bool (*wait_for_room)(void *argument), void *argument);

#endif
