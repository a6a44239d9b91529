/* What the test programs share. A program is a table of scenarios. Run by hand with a scenario's
 * name, it plays the master and prints "ok"; the tasks that it spawns play the worker. */
#define _GNU_SOURCE
#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pvm3.h>

enum { DATA = 1, GO = 2, ENDED = 3, FAILED = 999 };

struct scenario {
    const char *name;
    void (*master)(void), (*worker)(void);
};

static char **arguments;
static int parent;

static inline void fail(const char *file, int line, const char *what, long actual, long expected)
{
    char text[500];
    snprintf(text, sizeof text, "%s:%d: %s is %ld, not %ld", file, line, what, actual, expected);
    if (parent > 0) {
        pvm_initsend(PvmDataDefault);
        pvm_pkstr(text);
        pvm_send(parent, FAILED);
    }
    fprintf(stderr, "%s\n", text);
    pvm_exit();
    exit(1);
}

#define EQUAL(actual, expected)                                              \
    do {                                                                     \
        long actual_value = (actual), expected_value = (expected);           \
        if (actual_value != expected_value)                                  \
            fail(__FILE__, __LINE__, #actual, actual_value, expected_value); \
    } while (0)
#define CHECK(condition) EQUAL(!!(condition), 1)

static inline int on_failure(int buffer)
{
    char text[500];
    pvm_upkstr(text);
    fprintf(stderr, "worker: %s\n", text);
    exit(1);
    return buffer;
}

/* Another copy of this program, unless WORKER names one built against another library. */
static inline int spawn(void)
{
    int tid;
    char *program = getenv("WORKER") ? getenv("WORKER") : arguments[0];
    char *host = getenv("WORKER_HOST");
    EQUAL(pvm_spawn(program, arguments + 1, host ? PvmTaskHost : 0, host ? host : "", 1, &tid), 1);
    return tid;
}

static inline int send_int(int tid, int tag, int value)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint(&value, 1, 1);
    return pvm_send(tid, tag);
}

static inline int next_int(void)
{
    int value;
    EQUAL(pvm_upkint(&value, 1, 1), 0);
    return value;
}

static inline int receive_int(int tid, int tag)
{
    CHECK(pvm_recv(tid, tag) > 0);
    return next_int();
}

static inline int tag_of(int buffer)
{
    int bytes, tag, source;
    EQUAL(pvm_bufinfo(buffer, &bytes, &tag, &source), 0);
    return tag;
}

/* Enough messages each way for the two to leave the daemon. Both sides call it. */
static inline void get_acquainted(int tid)
{
    for (int i = 0; i < 8; i++) {
        if (tid == parent)
            EQUAL(receive_int(tid, GO), i);
        send_int(tid, GO, i);
        if (tid != parent)
            EQUAL(receive_int(tid, GO), i);
    }
}

static inline int spawn_acquainted(void)
{
    int tid = spawn();
    get_acquainted(tid);
    return tid;
}

/* Numbered messages whose length and contents follow from the number. */
enum { MAX_ITEMS = 300000 };
static int items[MAX_ITEMS];

static inline int mixed_count(int number)
{
    unsigned hash = number * 2654435761u >> 8;
    return hash % 64 == 0 ? hash % MAX_ITEMS : hash % 8 == 0 ? hash % 3000 : hash % 24;
}

static inline void pack_numbered(int number, int count)
{
    for (int i = 0; i < count; i++)
        items[i] = number + i;
    pvm_initsend(number % 2 ? PvmDataDefault : PvmDataRaw);
    pvm_pkint(&number, 1, 1);
    pvm_pkint(items, count, 1);
}

static inline void check_numbered(int number, int count)
{
    EQUAL(next_int(), number);
    EQUAL(pvm_upkint(items, count, 1), 0);
    for (int i = 0; i < count; i++)
        EQUAL(items[i], number + i);
    int bytes, tag, source;
    pvm_bufinfo(pvm_getrbuf(), &bytes, &tag, &source);
    EQUAL(bytes, 4 * (count + 1));
}

/* Files let tasks wait for each other without calling PVM. */
static inline void touch(const char *name)
{
    fclose(fopen(name, "w"));
}

static inline void await_file(const char *name)
{
    while (unlink(name) != 0)
        usleep(2000);
}

static inline void signal_daemon(int number)
{
    EQUAL(kill(atoi(getenv("DAEMON_PID")), number), 0);
}

/* The path of a process's descriptor for its lanes' memory, or NULL. */
static inline const char *segment_path(int pid)
{
    static char path[300];
    char target[100];
    sprintf(path, "/proc/%d/fd", pid);
    DIR *folder = opendir(path);
    int found = 0;
    for (struct dirent *entry; !found && (entry = readdir(folder));) {
        sprintf(path, "/proc/%d/fd/%s", pid, entry->d_name);
        ssize_t length = readlink(path, target, sizeof target);
        found = length > 0 && memmem(target, length, "pvm-lanes", 9);
    }
    closedir(folder);
    return found ? path : NULL;
}

static inline long shared_bytes(int pid)
{
    struct stat status;
    const char *path = segment_path(pid);
    return path && stat(path, &status) == 0 ? status.st_blocks * 512L : 0;
}

static inline int play(const struct scenario *scenario, char **argv)
{
    arguments = argv;
    while (scenario->name && strcmp(scenario->name, argv[1]) != 0)
        scenario++;
    CHECK(scenario->name && pvm_mytid() > 0);
    if ((parent = pvm_parent()) > 0) {
        scenario->worker();
    } else {
        pvm_addmhf(-1, FAILED, -1, on_failure);
        scenario->master();
        puts("ok");
    }
    return pvm_exit();
}

#define SCENARIOS(...)                                                                 \
    int main(int argc, char **argv)                                                    \
    {                                                                                  \
        return argc < 2 ? 2 : play((const struct scenario[]){__VA_ARGS__, {0}}, argv); \
    }
