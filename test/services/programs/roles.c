/* A resource manager, a tasker and a hoster that do the daemon's work. */
#include <sys/wait.h>

#include "check.h"

#include <pvmproto.h>

enum { READY = 1, RESULT = 2, TEXT_BYTES = 4096, MAX_WORDS = 32, DAEMON_BIT = -0x7fffffff - 1 };

static struct pvmminfo receive_any(int tag)
{
    struct pvmminfo info;
    pvm_getminfo(pvm_recv(-1, tag), &info);
    return info;
}

static void reply_to(struct pvmminfo request, int tag)
{
    struct pvmminfo info;
    pvm_getminfo(pvm_getsbuf(), &info);
    info.wid = request.wid;
    pvm_setminfo(pvm_getsbuf(), &info);
    pvm_send(request.src, tag);
}

static char *next_string(void)
{
    char text[TEXT_BYTES] = "";
    pvm_upkstr(text);
    return strdup(text);
}

static void next_strings(char **strings)
{
    for (int count = next_int(); count > 0; count--)
        *strings++ = next_string();
    *strings = NULL;
}

static void relay_strings(void)
{
    int count = next_int();
    pvm_pkint(&count, 1, 1);
    while (count-- > 0)
        pvm_pkstr(next_string());
}

static void worker(void)
{
    int *siblings;
    send_int(pvm_parent(), RESULT, pvm_siblings(&siblings) * 10 + (getenv("BY_TASKER") != NULL));
    pvm_exit();
}

/* Turns a task's SM_SPAWN into an SM_EXEC, whatever file it names, and relays the answer. */
static void place_tasks(struct pvmminfo request, int host)
{
    int sinks[6], tids[MAX_WORDS];
    next_string();
    int flags = next_int();
    next_string();
    int count = next_int();
    pvm_packf("%+ %d %s %d %d", PvmDataDefault, request.src, program, flags, count);
    relay_strings();
    pvm_upkint(sinks, 6, 1);
    pvm_pkint(sinks, 6, 1);
    relay_strings();
    pvm_packf("%d %d", 0, count);
    pvm_send(host | DAEMON_BIT, SM_EXEC);
    while (receive_int(-1, SM_EXECACK) != count)
        continue; /* the news of a task that was started by hand */
    pvm_upkint(tids, count, 1);
    pvm_packf("%+ %d %*d", PvmDataDefault, count, count, tids);
    reply_to(request, SM_SPAWN);
}

static void managed_client(void)
{
    struct pvmhostinfo *hosts;
    int tids[2], count = 0;
    EXPECT(pvm_config(&count, NULL, &hosts), PvmOk);
    EXPECT_TEXT(hosts->hi_name, "as the manager says");
    EXPECT(pvm_spawn("known only to the manager", (char *[]){"worker", NULL}, 0, "", 2, tids), 2);
    EXPECT(receive_int(tids[0], RESULT), 20);
    EXPECT(receive_int(tids[1], RESULT), 20);
    pvm_exit();
}

static void manager(void)
{
    struct pvmhostinfo *master;
    int status = -1;
    pvm_setopt(PvmResvTids, 1);
    EXPECT(pvm_reg_rm(&master), PvmOk);
    EXPECT(pvm_tasks(0, NULL, NULL), PvmOk);
    if (fork() == 0)
        _exit(execl(program, program, "managed_client", (char *)NULL));

    struct pvmminfo request = receive_any(SM_CONFIG);
    pvm_packf("%+ %d %d %d %s %s %d %d", PvmDataDefault, 1, 1, master->hi_tid,
              "as the manager says", master->hi_arch, 1000, master->hi_dsig);
    reply_to(request, SM_CONFIG);
    place_tasks(receive_any(SM_SPAWN), master->hi_tid);
    for (int ended = 0; ended < 3; ended++)
        EXPECT(receive_int(-1, SM_TASKX) > 0, 1);
    wait(&status);
    EXPECT(status, 0);
}

static void orphaned_client(void)
{
    int count = 0;
    pvm_setopt(PvmAutoErr, 0);
    EXPECT(pvm_config(&count, NULL, NULL), PvmSysErr);
    EXPECT(pvm_config(&count, NULL, NULL), PvmOk);
    printf("%d host", count);
}

static void failing_manager(void)
{
    pvm_setopt(PvmResvTids, 1);
    pvm_reg_rm(NULL);
    if (fork() == 0)
        _exit(execl(program, program, "orphaned_client", (char *)NULL));
    receive_any(SM_CONFIG);
}

static void start_one_task(void)
{
    char *arguments[MAX_WORDS], *variables[MAX_WORDS];
    int daemon = receive_any(SM_STTASK).src, tid = next_int(), status;
    next_int();
    char *path = next_string();
    next_strings(arguments);
    next_strings(variables);
    if (fork() == 0) {
        for (char **variable = variables; *variable; variable++)
            putenv(*variable);
        putenv("BY_TASKER=1");
        _exit(execv(path, arguments));
    }
    wait(&status);
    pvm_packf("%+ %d %d %4d", PvmDataDefault, tid, status, (int[4]){0});
    pvm_send(daemon, SM_TASKX);
}

static void serve_as_tasker(void)
{
    pvm_setopt(PvmResvTids, 1);
    send_int(pvm_parent(), READY, pvm_reg_tasker());
    start_one_task();
    send_int(pvm_parent(), READY, pvm_reg_tasker());
    pvm_recv(-1, READY);
}

static void tasker(void)
{
    int server = spawn_scenario("serve_as_tasker");
    EXPECT(receive_int(server, READY), PvmOk);
    EXPECT(receive_int(spawn_scenario("worker"), RESULT), 11);
    EXPECT(receive_int(server, READY), PvmOk);
    EXPECT(pvm_recvinfo(PVMTASKERCLASS, 0, PvmMboxFirstAvail), PvmNotFound);
    EXPECT(receive_int(spawn_scenario("worker"), RESULT), 10);
}

/* Runs the one command that it is given on this host, with a folder of its own. */
static void serve_as_hoster(void)
{
    char line[TEXT_BYTES] = "PvmCantStart", folder[] = "second-host-XXXXXX";
    pvm_setopt(PvmResvTids, 1);
    send_int(pvm_parent(), READY, pvm_reg_hoster());
    struct pvmminfo request = receive_any(SM_STHOST);
    EXPECT(next_int(), 1);
    int host = next_int();
    next_string();
    next_string();
    setenv("PVM_TMP", realpath(mkdtemp(folder), NULL), 1);
    unsetenv("PVMSOCK");
    if (fgets(line, sizeof line, popen(next_string(), "r")))
        line[strcspn(line, "\n")] = '\0';
    pvm_packf("%+ %d %d %s", PvmDataDefault, 1, host, line);
    reply_to(request, SM_STHOSTACK);
    pvm_recv(-1, READY);
}

static void hoster(void)
{
    int host = 0, tid = 0, count = 0;
    EXPECT(receive_int(spawn_scenario("serve_as_hoster"), READY), PvmOk);
    EXPECT(pvm_addhosts((char *[]){"127.0.0.2"}, 1, &host), 1);
    pvm_config(&count, NULL, NULL);
    EXPECT(count, 2);
    EXPECT(pvm_spawn(program, (char *[]){"worker", NULL}, PvmTaskHost, "127.0.0.2", 1, &tid), 1);
    EXPECT(pvm_tidtohost(tid), host);
    if (!failures)
        EXPECT(receive_int(tid, RESULT), 10);
    EXPECT(pvm_delhosts((char *[]){"127.0.0.2"}, 1, NULL), 1);
}

SCENARIOS(SCENARIO(worker), SCENARIO(managed_client), SCENARIO(manager), SCENARIO(orphaned_client),
          SCENARIO(failing_manager), SCENARIO(serve_as_tasker), SCENARIO(tasker),
          SCENARIO(serve_as_hoster), SCENARIO(hoster))
