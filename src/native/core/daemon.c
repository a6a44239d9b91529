#include "core/daemon.h"

#include <pvm3.h>
#include <signal.h>
#include <stdio.h>

#include "core/error.h"
#include "core/inbox.h"
#include "core/stream.h"
#include "core/task.h"

static struct stream connection;
static bool lost = true;
static volatile sig_atomic_t writing;
static char farewell[256];

static void on_ready(struct source *source)
{
    (void)source;
    if (stream_read(&connection))
        return;
    stream_close(&connection);
    lost = true;
}

static void deliver(struct message *message, void *owner)
{
    (void)owner;
    inbox_from_daemon(message);
}

bool daemon_open(int socket)
{
    daemon_set_farewell("the daemon has ended, or has closed this task's connection");
    lost = !stream_open(&connection, socket, on_ready, deliver, NULL);
    return !lost;
}

void daemon_close(void)
{
    stream_close(&connection);
    lost = true;
    writing = false;
}

int daemon_send(const struct message *message, struct envelope envelope)
{
    if (lost)
        return PvmSysErr;
    writing = true;
    lost = !stream_write(connection.source.descriptor, message, envelope, NULL, NULL);
    writing = false;
    return lost ? PvmSysErr : 0;
}

bool daemon_is_lost(void)
{
    return lost;
}

int daemon_failure(void)
{
    if (connection.source.active)
        stream_read(&connection); /* it may have said why */
    task_disconnect();
    return error_because(PvmSysErr, "%s", farewell);
}

void daemon_set_farewell(const char *reason)
{
    snprintf(farewell, sizeof farewell, "%s", reason);
}

bool daemon_is_being_written(void)
{
    return writing;
}
