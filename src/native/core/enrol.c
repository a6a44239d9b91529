/* Finding the daemon and joining the machine. */
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <pvm3.h>
#include <pvmproto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/address.h"
#include "core/daemon.h"
#include "core/error.h"
#include "core/inbox.h"
#include "core/receive.h"
#include "core/request.h"
#include "core/source.h"
#include "core/task.h"
#include "observe/observe.h"

enum { CONNECT_MILLISECONDS = 60000, PROBE_MILLISECONDS = 1000, MAX_FOLDER_BYTES = 100 };
enum { NO_PROOF = -1 };

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

const char *task_temporary_folder(void)
{
    return setting("PVM_TMP") ? setting("PVM_TMP") : "/tmp";
}

bool task_address_file(char *path, size_t size)
{
    const char *machine = setting("PVM_VMID");
    return (size_t)snprintf(path, size, "%s/pvmd.%u%s%s", task_temporary_folder(), geteuid(),
                            machine ? "." : "", machine ? machine : "") < size;
}

/* In a shared folder, another user could have put a file or a link there. */
static int read_address(char address[ADDRESS_BYTES])
{
    if (setting("PVMSOCK")) {
        snprintf(address, ADDRESS_BYTES, "%s", setting("PVMSOCK"));
        return 0;
    }
    char path[PATH_MAX];
    if (!task_address_file(path, sizeof path))
        return error_because(PvmSysErr, "PVM_TMP is too long");
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return error_because(PvmSysErr, "%s: %s; start a machine with pvm, or use pvm-ts run", path,
                             strerror(errno));
    struct stat status;
    bool own = fstat(file, &status) == 0 && status.st_uid == geteuid();
    ssize_t length = own ? read(file, address, ADDRESS_BYTES - 1) : 0;
    close(file);
    if (length <= 0)
        return error_because(PvmSysErr, "%s %s", path,
                             own ? "is empty" : "belongs to another user");
    address[length] = '\0';
    address[strcspn(address, "\r\n")] = '\0';
    return 0;
}

static int connect_to_daemon(char address[ADDRESS_BYTES], int timeout_milliseconds)
{
    int status = read_address(address);
    if (status < 0)
        return status;
    int socket = address_connect(address, timeout_milliseconds);
    return socket >= 0 ? socket : error_because(PvmSysErr, "%s: %s", address, strerror(errno));
}

bool task_daemon_answers(void)
{
    char address[ADDRESS_BYTES];
    int socket = connect_to_daemon(address, PROBE_MILLISECONDS);
    return socket >= 0 && close(socket) == 0;
}

/* Stock's daemon keeps the name in a short array, and has its own working folder. */
static int create_proof(char path[PATH_MAX])
{
    const char *folder = task_temporary_folder();
    if (folder[0] != '/' || strlen(folder) > MAX_FOLDER_BYTES)
        folder = "/tmp";
    snprintf(path, PATH_MAX, "%s/pvmtmp.XXXXXX", folder);
    int file = mkostemp(path, O_CLOEXEC);
    return file >= 0 ? file
                     : error_because(PvmSysErr, "cannot create a file in %s: %s", folder,
                                     strerror(errno));
}

static int write_proof(const char *path)
{
    struct stat status;
    int file = open(path, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    bool written = file >= 0 && fstat(file, &status) == 0 && S_ISREG(status.st_mode) &&
                   status.st_size == 0 && write(file, "t", 1) == 1;
    int error = errno;
    if (file >= 0)
        close(file);
    return written ? 0 : error_because(PvmSysErr, "cannot write to %s: %s", path, strerror(error));
}

static int answer_challenge(struct message *reply, int proof)
{
    char byte;
    int version = message_get_int(reply), accepted = message_get_int(reply);
    if (version != PROTOCOL_VERSION)
        return error_because(PvmBadVersion, "the daemon speaks protocol %d, and this library %d",
                             version, PROTOCOL_VERSION);
    if (proof == NO_PROOF)
        return accepted ? 0 : error_because(PvmSysErr, "the daemon refused this task");
    if (!accepted || read(proof, &byte, 1) != 1)
        return error_because(PvmSysErr, "the daemon cannot write to this user's files in %s",
                             task_temporary_folder());
    return write_proof(message_get_string(reply));
}

/* Our daemon, known by its socket's name, asks the kernel who has connected, as address_connect
 * has done on this side. That saves making two files. */
static bool kernel_vouches(const char *address)
{
    return fnmatch("/*/pvmsock.*/socket", address, 0) == 0;
}

/* Each side shows that it is the same user by writing into the other's private file. */
static int prove_identity(bool vouched_for)
{
    char path[PATH_MAX] = "";
    int proof = vouched_for ? NO_PROOF : create_proof(path);
    if (!vouched_for && proof < 0)
        return proof;
    struct message *body = request_new(), *reply;
    message_put_int(body, PROTOCOL_VERSION);
    message_put_string(body, path);
    message_put_ints(body, (int[]){DAEMON_MAGIC, LIBRARY_NATIVE}, 2);
    int status = request_within(TM_CONNECT, body, &reply, FOREVER);
    if (!vouched_for)
        unlink(path);
    if (status == 0)
        status = answer_challenge(reply, proof);
    message_free(reply);
    if (!vouched_for)
        close(proof);
    return status;
}

static uint64_t byte_limit(const char *name, uint64_t usual)
{
    const char *text = setting(name);
    if (!text)
        return usual;
    if (text[strspn(text, "0123456789")] == '\0')
        return strtoull(text, NULL, 10);
    error_print("%s must be a number of bytes, not \"%s\"; using %llu", name, text,
                (unsigned long long)usual);
    return usual;
}

static struct sink get_sink(struct message *reply)
{
    int fields[3] = {0};
    message_get_ints(reply, fields, 3);
    return (struct sink){fields[0], fields[1], fields[2]};
}

static int take_identity(struct message *reply)
{
    bool accepted = message_get_int(reply) == 1;
    int tid = message_get_int(reply);
    task.parent = message_get_int(reply);
    task.output = get_sink(reply);
    task.trace = get_sink(reply);
    task.fragment_size = message_get_int(reply);
    task.daemon_signature = message_get_int(reply);
    task.host_address = address_host(message_get_string(reply));
    task.resource_manager = message_get_int(reply);
    if (!accepted || message_error(reply) || !tid_is_task(tid))
        return error_because(PvmSysErr, "the daemon refused to enrol this task");

    task.tid = tid;
    task.daemon_is_ours = message_get_int(reply) == DAEMON_MAGIC;
    uint64_t most = task.daemon_is_ours ? message_get_int(reply) : MAX_BODY_BYTES;
    if (task.daemon_is_ours && message_remaining(reply))
        observe_take_order(reply);
    task.max_message = byte_limit("PVM_MAX_MESSAGE", most);
    if (task.max_message > most)
        task.max_message = most;
    task.max_queued = byte_limit("PVM_MAX_QUEUED", DEFAULT_MAX_QUEUED);
    task.max_shared = byte_limit("PVM_MAX_SHARED", DEFAULT_MAX_SHARED);
    if (setting("PVMCTX"))
        task_set_context(strtoul(setting("PVMCTX"), NULL, 0));
    return 0;
}

static int introduce(void)
{
    struct message *body = request_new(), *reply;
    message_put_int(body, getpid());
    message_put_int(body, setting("PVMEPID") ? atoi(setting("PVMEPID")) : 0);
    int status = request_within(TM_CONN2, body, &reply, FOREVER);
    if (status == 0)
        status = take_identity(reply);
    message_free(reply);
    return status;
}

int task_connect(void)
{
    char address[ADDRESS_BYTES];
    int socket = connect_to_daemon(address, CONNECT_MILLISECONDS);
    if (socket < 0)
        return socket;
    bool polling = sources_open();
    if (!polling)
        close(socket);
    int status =
        polling && daemon_open(socket)
            ? prove_identity(kernel_vouches(address))
            : error_because(PvmSysErr, "cannot watch the daemon's socket: %s", strerror(errno));
    if (status < 0 || (status = introduce()) < 0) {
        task_disconnect();
        return status;
    }
    inbox_enrolled();
    task_announce_enrolment();
    return task.tid > 0 ? 0 : PvmSysErr;
}
