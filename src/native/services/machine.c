/* Starting, stopping and prodding the daemon. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/request.h"
#include "core/task.h"
#include "public.h"
#include "services/hosts.h"
#include "services/trace.h"

enum { MAX_TICKLE_VALUES = 10, RETRY_MICROSECONDS = 50000, MAX_INHERITED_DESCRIPTOR = 4096 };

static int halt(void)
{
    int status = task_enrol();
    if (status < 0)
        return status;
    /* The daemon's SIGTERM reaches the caller too. */
    fflush(stdout);
    /* Only a daemon that does not halt replies. */
    status = request(TM_HALT, request_new(), NULL);
    if (status != PvmSysErr)
        return status < 0 ? status : PvmDSysErr;
    task_disconnect();
    unsetenv("PVMSOCK");
    return PvmOk;
}

PUBLIC int pvm_halt(void)
{
    TRACE_ENTER(TEV_HALT);
    return reported(__func__, TRACE_RETURN(halt()));
}

/* The daemon outlives its starter, so it keeps none of its terminal, descriptors or signal mask. */
static _Noreturn void become_daemon(char **command, int output, int complaints)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setsid();
    /* Either may be 0, 1 or 2 if the program has closed those. */
    output = fcntl(output, F_DUPFD, STDERR_FILENO + 1);
    complaints = fcntl(complaints, F_DUPFD, STDERR_FILENO + 1);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(complaints, STDERR_FILENO);
    for (int descriptor = STDERR_FILENO + 1; descriptor < MAX_INHERITED_DESCRIPTOR; descriptor++)
        close(descriptor);
    execvp(command[0], command);
    dprintf(STDERR_FILENO, "cannot run %s: %s; check PVM_ROOT\n", command[0], strerror(errno));
    _exit(127);
}

/* Runs the daemon as a grandchild, so that the program's wait() never meets it. Returns a
 * stream of its standard output. */
static FILE *launch(char **command, int complaints)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) < 0)
        return NULL;
    pid_t child = fork();
    if (child == 0) {
        if (fork() == 0)
            become_daemon(command, ends[1], complaints);
        _exit(0);
    }
    close(ends[1]);
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    FILE *output = child > 0 ? fdopen(ends[0], "r") : NULL;
    if (!output)
        close(ends[0]);
    return output;
}

static bool read_line(FILE *file, char *line, int size)
{
    line[0] = '\0';
    while (!fgets(line, size, file) && !feof(file) && errno == EINTR)
        clearerr(file);
    line[strcspn(line, "\n")] = '\0';
    return line[0] != '\0';
}

/* A daemon that is ready prints its address; one that cannot start says why on stderr. */
static int run_daemon(char **command)
{
    char line[PATH_MAX];
    FILE *complaints = tmpfile() ?: fopen("/dev/null", "r+");
    FILE *output = complaints ? launch(command, fileno(complaints)) : NULL;
    int status;
    if (!output) {
        status = error_because(PvmOutOfRes, "%s", strerror(errno));
    } else if (read_line(output, line, sizeof line)) {
        status = setenv("PVMSOCK", line, 1) < 0 ? PvmNoMem : PvmOk;
    } else if (task_daemon_answers()) {
        status = PvmDupHost; /* another starter has won a race */
    } else {
        rewind(complaints);
        bool explained = read_line(complaints, line, sizeof line);
        status = error_because(PvmCantStart, "%s", explained ? line : "it ended at once");
    }
    if (output)
        fclose(output);
    if (complaints)
        fclose(complaints);
    return status;
}

/* The daemon refuses to add a host, even its own, while it is starting those of its hostfile. */
static int await_hosts(void)
{
    struct pvmhostinfo *hosts;
    int formats, status = hosts_fetch(&hosts, &formats);
    if (status > 0)
        while ((status = hosts_add(&hosts[0].hi_name, 1, NULL, false)) == PvmAlready)
            usleep(RETRY_MICROSECONDS);
    free(hosts);
    return status == PvmSysErr ? status : PvmOk;
}

static int start_daemon(int argc, char **argv, bool block)
{
    if (task_daemon_answers())
        return PvmDupHost;
    task_disconnect();
    unsetenv("PVMSOCK");
    if (task_daemon_answers())
        return PvmDupHost; /* a stale PVMSOCK had hidden it */

    char path[PATH_MAX] = "pvmd";
    const char *root = getenv("PVM_ROOT");
    if (root && *root)
        snprintf(path, sizeof path, "%s/lib/pvmd", root);
    char **command = calloc((size_t)argc + 2, sizeof *command);
    if (!command)
        return PvmNoMem;
    command[0] = path;
    for (int i = 0; i < argc; i++)
        command[i + 1] = argv[i];
    int status = run_daemon(command);
    free(command);
    if (status >= 0)
        status = task_enrol();
    return status >= 0 && block ? await_hosts() : status;
}

PUBLIC int pvm_start_pvmd(int argc, char **argv, int block)
{
    TRACE_ENTER(TEV_START_PVMD, TRACE_INT(BF, block), TRACE_STRINGS(AS, argv, argc));
    int status = start_daemon(argv && argc > 0 ? argc : 0, argv, block);
    return reported(__func__, TRACE_RETURN(status));
}

/* Returns the number of results. */
static int tickle(int count, const int *arguments, int results[MAX_TICKLE_VALUES])
{
    if (count < 1 || count > MAX_TICKLE_VALUES || !arguments)
        return PvmBadParam;
    struct message *body = request_new(), *reply;
    message_put_int(body, count);
    message_put_ints(body, arguments, count);
    int status = request(TM_TICKLE, body, &reply);
    if (status < 0)
        return status;
    count = message_get_count(reply, sizeof(int));
    if (count > MAX_TICKLE_VALUES)
        count = MAX_TICKLE_VALUES;
    message_get_ints(reply, results, count);
    return reply_finish(reply, count);
}

PUBLIC int pvm_tickle(int narg, int *args, int *nres, int *res)
{
    TRACE_ENTER(TEV_TICKLE, TRACE_INTS(TA, args, narg));
    int results[MAX_TICKLE_VALUES], count = tickle(narg, args, results);
    if (count >= 0 && nres)
        *nres = count;
    if (count > 0 && res)
        memcpy(res, results, count * sizeof *res);
    return reported(__func__,
                    TRACE_RETURN(count < 0 ? count : PvmOk, TRACE_INTS(TR, results, count)));
}
