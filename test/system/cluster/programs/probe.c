/* Does to a virtual machine what its arguments or input lines say, and prints what came of it.
 * Spawned, it is a worker that serves its parent. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <pvm3.h>

#define MAX_TASKS 64
#define GROUP "probe"

enum { HELLO = 1, ORDER, ANSWER, DATA, TASK_GONE, HOST_GONE, HOST_ADDED };
enum { ECHO, SAY, STREAM, COUNT, REDUCE, POST, AWAIT_SIGNAL, SLURP, DIRECT, ADD, QUIT };

static int workers[MAX_TASKS], worker_count;
static char host_names[4096][32];
static volatile sig_atomic_t signalled;

static void on_signal(int number) { signalled = number; }

/* Remembers names, so that a host can be named after it has gone. */
static const char *name_of(int tid)
{
    struct pvmhostinfo *hosts;
    int count, formats;
    char *name = host_names[pvm_tidtohost(tid) >> 18];
    if (!*name && pvm_config(&count, &formats, &hosts) == 0)
        for (int i = 0; i < count; i++)
            snprintf(host_names[hosts[i].hi_tid >> 18], sizeof *host_names, "%s", hosts[i].hi_name);
    return name;
}

static void order(int tid, int what, int a, int b)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint((int[]){what, a, b}, 3, 1);
    pvm_send(tid, ORDER);
}

static void answer(int tid, int value)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint(&value, 1, 1);
    pvm_send(tid, ANSWER);
}

static int receive_int(int tid, int tag)
{
    int value, status = pvm_recv(tid, tag);
    return status < 0 || (status = pvm_upkint(&value, 1, 1)) < 0 ? status : value;
}

/* Numbered messages of many sizes, each filled from its number. */
static int size_of(int number) { return number % 97 == 0 ? 70000 : 1 + number % 50; }

static void stream(int to, int count)
{
    static int body[70000];
    for (int number = 0; number < count; number++) {
        for (int i = 0; i < size_of(number); i++)
            body[i] = number + i;
        pvm_initsend(PvmDataDefault);
        pvm_pkint(body, size_of(number), 1);
        if (number % 10 == 0)
            pvm_mcast(&to, 1, DATA);
        else
            pvm_send(to, DATA);
    }
}

static int count_intact(int from, int count)
{
    static int body[70000];
    for (int number = 0; number < count; number++) {
        if (pvm_recv(from, DATA) < 0 || pvm_upkint(body, size_of(number), 1) < 0)
            return number;
        for (int i = 0; i < size_of(number); i++)
            if (body[i] != number + i)
                return number;
    }
    return count;
}

/* Every member gives its instance number plus one. Returns the sum at instance 0. */
static int reduce(int members)
{
    int value = pvm_joingroup(GROUP) + 1;
    pvm_barrier(GROUP, members);
    int status = pvm_reduce(PvmSum, &value, 1, PVM_INT, DATA, GROUP, 0);
    pvm_barrier(GROUP, members);
    pvm_lvgroup(GROUP);
    return status < 0 ? status : value;
}

static int obey(int what, int a, int b)
{
    int bytes = 0;
    switch (what) {
    case SAY:
        printf("words from %s\n", name_of(pvm_mytid()));
        return fflush(stdout);
    case STREAM:
        stream(a, b);
        return 0;
    case COUNT:
        return count_intact(a, b);
    case REDUCE:
        return reduce(a);
    case POST:
        pvm_initsend(PvmDataDefault);
        pvm_pkint(&a, 1, 1);
        return pvm_putinfo("probe", pvm_getsbuf(), PvmMboxDefault);
    case AWAIT_SIGNAL:
        while (!signalled)
            usleep(1000);
        return signalled;
    case SLURP:
        pvm_bufinfo(pvm_recv(a, DATA), &bytes, NULL, NULL);
        return bytes;
    case DIRECT:
        return pvm_setopt(PvmRoute, PvmRouteDirect) < 0;
    case ADD:
        pvm_addhosts((char *[]){(char[]){(char)a, 0}}, 1, &bytes);
        return bytes;
    default:
        return a;
    }
}

static int work(int parent)
{
    char host[64], directory[512], about[600];
    signal(SIGUSR1, on_signal);
    gethostname(host, sizeof host);
    snprintf(about, sizeof about, "%s uid %d in %s", host, (int)getuid(), getcwd(directory, sizeof directory));
    pvm_initsend(PvmDataDefault);
    pvm_pkstr(about);
    pvm_send(parent, HELLO);
    int words[3];
    while (pvm_recv(parent, ORDER) > 0 && pvm_upkint(words, 3, 1) == 0 && words[0] != QUIT)
        answer(parent, obey(words[0], words[1], words[2]));
    return pvm_exit();
}

static int ask(int worker, int what, int a, int b)
{
    order(workers[worker], what, a, b);
    return receive_int(workers[worker], ANSWER);
}

static void change_hosts(int (*change)(char **, int, int *), char *list)
{
    char *names[MAX_TASKS];
    int count = 0, results[MAX_TASKS];
    for (char *name = strtok(list, ","); name; name = strtok(NULL, ","))
        names[count++] = name;
    int status = change(names, count, results);
    printf("%d:", status);
    for (int i = 0; status >= 0 && i < count; i++)
        results[i] > 0 ? printf(" %s", name_of(results[i])) : printf(" %d", results[i]);
}

static void spawn(int flags, char *where, int count)
{
    char about[600];
    int *tids = workers + worker_count;
    int started = pvm_spawn("probe", NULL, flags, where, count, tids);
    for (int i = 0; i < started; i++) {
        pvm_recv(tids[i], HELLO);
        pvm_upkstr(about);
        printf("%s%s", i ? ", " : "", about);
        name_of(tids[i]);
    }
    if (started > 0)
        worker_count += started;
    else
        printf("%d", started < 0 ? started : tids[0]);
}

static void list_hosts(void)
{
    struct pvmhostinfo *hosts;
    int count = 0, formats;
    pvm_config(&count, &formats, &hosts);
    for (int i = 0; i < count; i++)
        printf("%s%s:%d", i ? " " : "", hosts[i].hi_name, hosts[i].hi_speed);
}

static void list_tasks(void)
{
    struct pvmtaskinfo *tasks;
    int count = 0;
    pvm_tasks(0, &count, &tasks);
    for (int i = 0; i < count; i++)
        printf("%s%s", i ? " " : "", name_of(tasks[i].ti_tid));
}

static void multicast(int bytes)
{
    pvm_initsend(PvmDataRaw);
    pvm_pkbyte(calloc(bytes, 1), bytes, 1);
    pvm_mcast(workers, worker_count, DATA);
    for (int i = 0; i < worker_count; i++)
        printf("%s%d", i ? " " : "", ask(i, SLURP, pvm_mytid(), 0));
}

static void reduce_with_workers(void)
{
    int members = worker_count + 1, value = pvm_joingroup(GROUP) + 1;
    for (int i = 0; i < worker_count; i++)
        order(workers[i], REDUCE, members, 0);
    pvm_barrier(GROUP, members);
    pvm_reduce(PvmSum, &value, 1, PVM_INT, DATA, GROUP, 0);
    pvm_barrier(GROUP, members);
    pvm_lvgroup(GROUP);
    for (int i = 0; i < worker_count; i++)
        receive_int(workers[i], ANSWER);
    printf("%d", value);
}

/* Workers are given by their place in the order of spawning. */
static void command(char *line)
{
    char verb[16] = "", word[256] = "", *rest = line + strcspn(line, " ");
    int a = 0, b = 0, c = 0;
    sscanf(line, "%15s %d %d %d", verb, &a, &b, &c);
    rest += strspn(rest, " ");
#define IS(name) (strcmp(verb, name) == 0)
    if (IS("add") || IS("delete")) {
        change_hosts(IS("add") ? pvm_addhosts : pvm_delhosts, rest);
    } else if (IS("spawn")) {
        sscanf(rest, "%*d %*d %255s", word);
        spawn(b, word, a);
    } else if (IS("hosts")) {
        list_hosts();
    } else if (IS("tasks")) {
        list_tasks();
    } else if (IS("mstat")) {
        printf("%d", pvm_mstat(rest));
    } else if (IS("pstat")) {
        printf("%d", pvm_pstat(workers[a]));
    } else if (IS("echo")) {
        printf("%d", ask(a, ECHO, b, 0));
    } else if (IS("say")) {
        printf("%d", ask(a, SAY, 0, 0));
    } else if (IS("catch")) {
        printf("%d", pvm_catchout(stderr));
    } else if (IS("direct")) {
        printf("%d", ask(a, DIRECT, 0, 0));
    } else if (IS("add-from")) {
        printf("%s", name_of(ask(a, ADD, rest[strlen(rest) - 1], 0)));
    } else if (IS("stream")) {
        order(workers[a], STREAM, workers[b], c);
        order(workers[b], COUNT, workers[a], c);
    } else if (IS("answer")) {
        printf("%d", receive_int(workers[a], ANSWER));
    } else if (IS("multicast")) {
        multicast(a);
    } else if (IS("reduce")) {
        reduce_with_workers();
    } else if (IS("join")) {
        order(workers[a], REDUCE, MAX_TASKS, 0);
        while (pvm_getinst(GROUP, workers[a]) < 0)
            usleep(1000);
    } else if (IS("members")) {
        printf("%d", pvm_gsize(GROUP));
    } else if (IS("post")) {
        printf("%d", ask(a, POST, b, 0));
    } else if (IS("fetch")) {
        if ((a = pvm_recvinfo("probe", 0, PvmMboxDefault)) > 0 && pvm_setrbuf(a) >= 0)
            pvm_upkint(&a, 1, 1);
        printf("%d", a);
    } else if (IS("signal")) {
        pvm_sendsig(workers[a], SIGUSR1);
        printf("%s", ask(a, AWAIT_SIGNAL, 0, 0) == SIGUSR1 ? "caught" : "missed");
    } else if (IS("kill")) {
        printf("%d", pvm_kill(workers[a]));
    } else if (IS("watch")) {
        pvm_notify(PvmTaskExit, TASK_GONE, 1, &workers[a]);
        printf("%d", pvm_notify(PvmHostDelete, HOST_GONE, 1, &workers[a]));
    } else if (IS("watch-hosts")) {
        printf("%d", pvm_notify(PvmHostAdd, HOST_ADDED, -1, NULL));
    } else if (IS("task-gone") || IS("host-gone")) {
        printf("%s", name_of(receive_int(-1, IS("task-gone") ? TASK_GONE : HOST_GONE)));
    } else if (IS("hosts-added")) {
        for (b = receive_int(-1, HOST_ADDED); b-- > 0 && pvm_upkint(&a, 1, 1) == 0;)
            printf("%s%s", name_of(a), b ? " " : "");
    } else if (IS("halt")) {
        pvm_halt();
    } else {
        printf("unknown command");
    }
    printf("\n");
    fflush(stdout);
}

int main(int argc, char **argv)
{
    char line[1024];
    pvm_setopt(PvmAutoErr, 0);
    if (pvm_mytid() < 0)
        return 1;
    if (pvm_parent() > 0)
        return work(pvm_parent());
    for (int i = 1; i < argc; i++)
        command(argv[i]);
    while (fgets(line, sizeof line, stdin))
        command(strtok(line, "\n"));
    for (int i = 0; i < worker_count; i++)
        order(workers[i], QUIT, 0, 0);
    return pvm_exit();
}
