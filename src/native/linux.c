#include "linux.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { NANOSECONDS = 1000000000 };

int descriptor_above_stdio(int descriptor)
{
    if (descriptor < 0 || descriptor > STDERR_FILENO)
        return descriptor;
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(descriptor);
    return moved;
}

int shared_create(const char *label)
{
    int descriptor = descriptor_above_stdio(memfd_create(label, MFD_CLOEXEC));
    if (descriptor >= 0)
        fchmod(descriptor, S_IRUSR | S_IWUSR);
    return descriptor;
}

bool shared_commit(int descriptor, uint64_t offset, uint64_t length)
{
    /* Growing past the file size limit would raise SIGXFSZ. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
        offset + length > limit.rlim_cur)
        return false;

    /* A signal undoes the whole call, so a fast timer would never let one long call finish. */
    const uint64_t step = 1 << 20;
    for (uint64_t done = 0; done < length;) {
        uint64_t part = length - done < step ? length - done : step;
        if (fallocate64(descriptor, 0, offset + done, part) == 0) {
            done += part;
        } else if (errno != EINTR) {
            if (done)
                fallocate64(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, done);
            return false;
        }
    }
    return true;
}

void *shared_map(int descriptor, uint64_t offset, size_t length)
{
    void *mapping = mmap64(NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, offset);
    return mapping == MAP_FAILED ? NULL : mapping;
}

void *shared_remap(void *mapping, size_t length, size_t new_length)
{
    void *moved = mremap(mapping, length, new_length, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
}

void shared_discard(void *start, size_t length)
{
    madvise(start, length, MADV_REMOVE);
}

void shared_prefault(void *start, size_t length)
{
#ifdef MADV_POPULATE_WRITE
    madvise(start, length, MADV_POPULATE_WRITE);
#else
    (void)start, (void)length;
#endif
}

void shared_omit_from_dumps(void *start, size_t length)
{
    madvise(start, length, MADV_DONTDUMP);
}

bool shared_name_of(int descriptor, struct shared_name *name)
{
    struct stat64 status;
    if (fstat64(descriptor, &status) < 0)
        return false;
    *name = (struct shared_name){getpid(), descriptor, status.st_ino};
    return true;
}

static bool is_named(const struct stat64 *status, const struct shared_name *name)
{
    bool unlinked_file = S_ISREG(status->st_mode) && status->st_nlink == 0;
    return status->st_ino == name->inode && (unlinked_file || S_ISFIFO(status->st_mode));
}

int shared_open(const struct shared_name *name)
{
    /* The pid or the descriptor may have been reused: look before opening, and again after. */
    char path[48];
    struct stat64 status;
    snprintf(path, sizeof path, "/proc/%d/fd/%d", name->pid, name->descriptor);
    if (stat64(path, &status) < 0 || !is_named(&status, name))
        return -1;
    int descriptor =
        descriptor_above_stdio(open64(path, O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
    if (descriptor >= 0 && (fstat64(descriptor, &status) < 0 || !is_named(&status, name))) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

void futex_wait(_Atomic uint32_t *word, uint32_t value, long nanoseconds)
{
    const long timeout[] = {0, nanoseconds}; /* the kernel's own timespec, whatever time_t is */
    syscall(SYS_futex, word, FUTEX_WAIT, value, timeout);
}

void futex_wake_all(_Atomic uint32_t *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE, INT32_MAX);
}

int current_core(void)
{
    return sched_getcpu();
}

uint32_t allowed_cores(void)
{
    cpu_set_t allowed;
    uint32_t bits = 0;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        for (int core = 0; core < 32; core++)
            bits |= (uint32_t)(CPU_ISSET(core, &allowed) != 0) << core;
    return bits;
}

void move_to_core(int core)
{
    cpu_set_t allowed, one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_ISSET(core, &allowed) &&
        sched_setaffinity(0, sizeof one, &one) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

int doorbell_create(void)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) < 0)
        return -1;
    struct shared_name name;
    int both = shared_name_of(ends[0], &name) ? shared_open(&name) : -1;
    close(ends[0]);
    close(ends[1]);
    return both;
}

bool doorbell_ring(int doorbell)
{
    return write(doorbell, "", 1) == 1 || errno == EAGAIN;
}

void doorbell_silence(int doorbell)
{
    char rings[256];
    while (read(doorbell, rings, sizeof rings) == sizeof rings)
        continue;
}

bool random_bytes(void *bytes, size_t count)
{
    return getrandom(bytes, count, 0) == (ssize_t)count;
}

int poller_create(void)
{
    return descriptor_above_stdio(epoll_create1(EPOLL_CLOEXEC));
}

bool poller_add(int poller, int descriptor, void *owner)
{
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = owner};
    return epoll_ctl(poller, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

void poller_remove(int poller, int descriptor)
{
    epoll_ctl(poller, EPOLL_CTL_DEL, descriptor, NULL);
}

int poller_wait(int poller, void *ready[POLLER_BATCH], int64_t timeout)
{
    /* epoll counts in milliseconds, which is too coarse for a short pvm_trecv. */
    if (timeout > 0 && timeout != INT64_MAX) {
        int64_t seconds = timeout / NANOSECONDS;
        struct timespec span = {seconds > INT32_MAX ? INT32_MAX : seconds, timeout % NANOSECONDS};
        if (ppoll(&(struct pollfd){poller, POLLIN, 0}, 1, &span, NULL) == 0)
            return 0;
    }
    struct epoll_event events[POLLER_BATCH];
    int count = epoll_wait(poller, events, POLLER_BATCH, timeout == INT64_MAX ? -1 : 0);
    for (int i = 0; i < count; i++)
        ready[i] = events[i].data.ptr;
    return count < 0 && errno == EINTR ? 0 : count;
}

void socket_report_when_sent(int socket)
{
    setsockopt(socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){1}, sizeof(int));
}

int socket_unsent_bytes(int socket)
{
    int bytes;
    return ioctl(socket, SIOCOUTQNSD, &bytes) == 0 ? bytes : 0;
}

int socket_undelivered_bytes(int socket)
{
    int bytes;
    return ioctl(socket, SIOCOUTQ, &bytes) == 0 ? bytes : 0;
}

bool socket_peer_is_own_user(int socket)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid();
}

void move_to_another_core(void)
{
    cpu_set_t allowed, others;
    int core = sched_getcpu();
    if (core < 0 || sched_getaffinity(0, sizeof allowed, &allowed) < 0)
        return;
    others = allowed;
    CPU_CLR(core, &others);
    if (CPU_COUNT(&others) && sched_setaffinity(0, sizeof others, &others) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * NANOSECONDS + now.tv_nsec;
}

int64_t clock_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t clock_coarse(void)
{
    return read_clock(CLOCK_MONOTONIC_COARSE);
}
