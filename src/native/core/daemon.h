/* The connection to this host's daemon. */
#ifndef PVM_CORE_DAEMON_H
#define PVM_CORE_DAEMON_H

#include "core/message.h"
#include "core/protocol.h"

/* Takes over the socket. */
bool daemon_open(int socket);
void daemon_close(void);

/* Blocks until the message is written; a daemon always reads. Returns 0 or PvmSysErr. */
int daemon_send(const struct message *message, struct envelope envelope);

/* True once the connection has broken. */
bool daemon_is_lost(void);

/* Leaves the machine, and returns PvmSysErr with the cause. Not for a source's callback. */
int daemon_failure(void);

/* The daemon has said why it is about to close the connection. */
void daemon_set_farewell(const char *reason);

/* True in a signal handler that has interrupted a write. */
bool daemon_is_being_written(void);

#endif
