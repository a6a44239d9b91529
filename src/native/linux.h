/* Everything that only Linux has. Descriptors are close-on-exec; failure is -1, NULL or false. */
#ifndef PVM_LINUX_H
#define PVM_LINUX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Names a descriptor of a live process. Only the same user can open it. */
struct shared_name {
    int32_t pid, descriptor;
    uint64_t inode;
};

/* Empty memory with no name in any file system: it goes with its last descriptor or mapping. */
int shared_create(const char *label);

/* Gives a range real pages, growing the memory if need be, so that touching it cannot fault. */
bool shared_commit(int descriptor, uint64_t offset, uint64_t length);

/* Maps a range for reading and writing. Undo it with munmap. */
void *shared_map(int descriptor, uint64_t offset, size_t length);

/* Lengthens a mapping, which may move. It needs no descriptor. */
void *shared_remap(void *mapping, size_t length, size_t new_length);

/* Gives the pages under part of a mapping back to the system, for every process. */
void shared_discard(void *start, size_t length);

/* Enters committed pages in this process's page table at once, instead of one fault each. */
void shared_prefault(void *start, size_t length);

/* Keeps a mapping out of core dumps. */
void shared_omit_from_dumps(void *start, size_t length);

bool shared_name_of(int descriptor, struct shared_name *name);

/* Opens another process's shared memory or pipe, read-write and non-blocking. */
int shared_open(const struct shared_name *name);

/* Sleeps while a word of shared memory holds `value`, for less than a second. It may return early.
 */
void futex_wait(_Atomic uint32_t *word, uint32_t value, long nanoseconds);
void futex_wake_all(_Atomic uint32_t *word);

int current_core(void);

/* A bit for each of the first 32 cores that this thread may run on. */
uint32_t allowed_cores(void);

/* Moves this thread to one of its allowed cores, without binding it there. */
void move_to_core(int core);

/* One non-blocking descriptor for both ends of a pipe. */
int doorbell_create(void);
bool doorbell_ring(int doorbell);
void doorbell_silence(int doorbell);

/* A program that has closed its stdout must not print into one of our descriptors. */
int descriptor_above_stdio(int descriptor);

bool random_bytes(void *bytes, size_t count);

/* A poller is itself a descriptor, readable when any of its members is. */
enum { POLLER_BATCH = 32 };
int poller_create(void);
bool poller_add(int poller, int descriptor, void *owner);
void poller_remove(int poller, int descriptor);

/* Returns how many owners are ready; 0 after a signal. `timeout` is nanoseconds, or INT64_MAX. */
int poller_wait(int poller, void *ready[POLLER_BATCH], int64_t timeout);

/* Makes a TCP socket writable only when all that was written has left this host. */
void socket_report_when_sent(int socket);

/* Bytes written to a TCP socket that have not left this host. */
int socket_unsent_bytes(int socket);

/* Bytes written to a socket that the other end's host has not acknowledged. */
int socket_undelivered_bytes(int socket);

/* Whether the other end of a Unix socket belongs to this user. */
bool socket_peer_is_own_user(int socket);

/* Moves this thread to another of the cores that it may use, and leaves that set as it was. */
void move_to_another_core(void);

/* Monotonic nanoseconds. The coarse clock moves every few milliseconds and is much cheaper. */
int64_t clock_now(void);
int64_t clock_coarse(void);

#endif
