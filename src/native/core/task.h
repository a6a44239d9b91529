/* This process as a PVM task. Nothing in the library is thread-safe, as in PVM 3.4. */
#ifndef PVM_CORE_TASK_H
#define PVM_CORE_TASK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DEFAULT_MAX_QUEUED (UINT64_C(1) << 32)
#define DEFAULT_MAX_SHARED (UINT64_C(1) << 40)

/* Where output or trace messages go; nowhere if tid is not positive. */
struct sink {
    int tid, context, tag;
};

struct task {
    /* Set at enrolment. */
    int tid;              /* 0 while not enrolled */
    int parent;           /* 0 for none, or PvmParentNotSet */
    int resource_manager; /* 0 for none */
    struct sink output, trace;
    int fragment_size;
    int daemon_signature;
    bool daemon_is_ours;
    uint32_t host_address; /* IPv4, in host order */
    uint64_t max_message, max_queued, max_shared;

    /* These outlive pvm_exit. */
    int context;
    int route_policy;      /* PvmRoute */
    int auto_error;        /* PvmAutoErr */
    int reserved_tids;     /* PvmResvTids */
    int spin_microseconds; /* the longest that a wait polls before it sleeps */
};

extern struct task task;

/* Any member may be NULL. */
struct task_hooks {
    void (*enrolled)(void); /* may send requests */
    void (*leaving)(void);  /* in pvm_exit, still connected: may send and wait */
    void (*left)(void);     /* the tid is gone (exit, lost daemon, forked child): only drop state */
    struct task_hooks *next;
};

/* Keeps `hooks` for the life of the process. Call it once, as TASK_HOOKS does. */
void task_add_hooks(struct task_hooks *hooks);

/* At file scope: TASK_HOOKS(.enrolled = read_settings, .left = forget_settings) */
#define TASK_HOOKS(...)                                                \
    __attribute__((constructor(101))) static void add_task_hooks(void) \
    {                                                                  \
        static struct task_hooks hooks = {__VA_ARGS__};                \
        task_add_hooks(&hooks);                                        \
    }

void task_set_context(int context);

int task_connect(void);
void task_announce_enrolment(void);

/* Enrols unless that is done. Returns 0 or an error, and prints nothing. */
static inline int task_enrol(void)
{
    return __builtin_expect(task.tid > 0, 1) ? 0 : task_connect();
}

/* Drops the connection without a word to the daemon, and runs the `left` hooks. */
void task_disconnect(void);

/* $PVM_TMP, or /tmp. */
const char *task_temporary_folder(void);

/* Writes the path of the daemon's address file. False if it does not fit. */
bool task_address_file(char *path, size_t size);

/* Whether something listens at the address in PVMSOCK or the address file. */
bool task_daemon_answers(void);

int pvmendtask(void);

#endif
