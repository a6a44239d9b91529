#include "core/address.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "core/task.h"
#include "linux.h"

enum { LISTEN_BACKLOG = 16, NANOSECONDS_PER_MILLISECOND = 1000000 };

union address {
    struct sockaddr any;
    struct sockaddr_in tcp;
    struct sockaddr_un path;
};

static bool parse(const char *text, union address *address)
{
    unsigned host, port;
    memset(address, 0, sizeof *address);
    if (text[0] == '/' && strlen(text) < sizeof address->path.sun_path) {
        address->path.sun_family = AF_UNIX;
        strcpy(address->path.sun_path, text);
        return true;
    }
    if (sscanf(text, "%8x:%4x", &host, &port) != 2)
        return false;
    address->tcp.sin_family = AF_INET;
    address->tcp.sin_addr.s_addr = htonl(host);
    address->tcp.sin_port = htons(port);
    return true;
}

static socklen_t size_of(const union address *address)
{
    return address->any.sa_family == AF_UNIX ? sizeof address->path : sizeof address->tcp;
}

uint32_t address_host(const char *text)
{
    union address address;
    bool is_tcp = parse(text, &address) && address.any.sa_family == AF_INET;
    return is_tcp ? ntohl(address.tcp.sin_addr.s_addr) : 0;
}

static int fail(int socket, int error)
{
    if (socket >= 0)
        close(socket);
    errno = error;
    return -1;
}

/* Neither option means anything to a Unix socket. */
static int prepare(int socket)
{
    socket = descriptor_above_stdio(socket);
    if (socket >= 0) {
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    }
    return socket;
}

static int new_socket(const union address *address)
{
    return prepare(socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
}

int address_connect(const char *text, int timeout_milliseconds)
{
    union address address;
    if (!parse(text, &address))
        return fail(-1, EINVAL);
    int socket = new_socket(&address);
    if (socket < 0)
        return -1;

    /* EAGAIN is a Unix listener with a full backlog, as when many tasks start at once. */
    int64_t deadline = clock_now() + (int64_t)timeout_milliseconds * NANOSECONDS_PER_MILLISECOND;
    while (connect(socket, &address.any, size_of(&address)) < 0 && errno != EISCONN) {
        if (errno != EINPROGRESS && errno != EALREADY && errno != EAGAIN && errno != EINTR)
            return fail(socket, errno);
        bool crowded = errno == EAGAIN;
        if (clock_now() > deadline)
            return fail(socket, ETIMEDOUT);
        poll(&(struct pollfd){socket, POLLOUT, 0}, !crowded, crowded ? 2 : 50);
    }
    if (address.any.sa_family == AF_UNIX && !socket_peer_is_own_user(socket))
        return fail(socket, EACCES);
    fcntl(socket, F_SETFL, 0);
    return socket;
}

static int listen_at(union address *address)
{
    socklen_t size = size_of(address);
    int socket = new_socket(address);
    if (socket < 0 || bind(socket, &address->any, size) < 0 || listen(socket, LISTEN_BACKLOG) < 0 ||
        getsockname(socket, &address->any, &size) < 0)
        return fail(socket, errno);
    return socket;
}

int address_listen_tcp(uint32_t host, char text[ADDRESS_BYTES])
{
    union address address = {.tcp = {.sin_family = AF_INET, .sin_addr = {htonl(host)}}};
    int socket = listen_at(&address);
    snprintf(text, ADDRESS_BYTES, "%08x:%04x", (unsigned)host, ntohs(address.tcp.sin_port));
    return socket;
}

int address_listen_unix(char text[ADDRESS_BYTES])
{
    union address address;
    unsigned serial;
    if (!random_bytes(&serial, sizeof serial) ||
        snprintf(text, ADDRESS_BYTES, "%s/pvmroute.%08x", task_temporary_folder(), serial) >=
            ADDRESS_BYTES ||
        !parse(text, &address))
        return fail(-1, EINVAL);
    return listen_at(&address);
}

int address_accept(int listener)
{
    return prepare(accept4(listener, NULL, NULL, SOCK_CLOEXEC));
}
