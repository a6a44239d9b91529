/* Bad arguments, PVM 3.4's own faults, and the routines that it lacks. */
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/wait.h>

#include "check.h"

#include <pvmproto.h>

extern int pvm_errno;
int pvm_vpackf(const char *format, va_list arguments);
int pvm_vunpackf(const char *format, va_list arguments);
int pvmreset(int caller, int kill_tasks, char *class, int index);

static void null_arguments(void)
{
    pvm_setopt(PvmAutoErr, 0);
    EXPECT(pvm_spawn(NULL, NULL, 0, NULL, 1, NULL), PvmBadParam);
    EXPECT(pvm_addhosts(NULL, 1, NULL), PvmBadParam);
    EXPECT(pvm_delhosts((char *[]){NULL}, 1, NULL), PvmBadParam);
    EXPECT(pvm_notify(PvmTaskExit, 1, 1, NULL), PvmBadParam);
    EXPECT(pvm_putinfo(NULL, 1, 0), PvmBadParam);
    EXPECT(pvm_recvinfo(NULL, 0, 0), PvmBadParam);
    EXPECT(pvm_tickle(1, NULL, NULL, NULL), PvmBadParam);
    EXPECT(pvm_export(NULL), PvmBadParam);
    EXPECT(pvm_packf(NULL), PvmBadParam);
    EXPECT(pvm_packf("%+%s", PvmDataDefault, NULL), PvmBadParam);
    EXPECT(pvm_packf("%2d", NULL), PvmBadParam);
    EXPECT(pvm_tidtohost(-1), PvmBadParam);
    EXPECT(pvm_tasks(0, NULL, NULL), PvmOk);
    EXPECT(pvm_getmboxinfo(NULL, NULL, NULL), PvmOk);
    EXPECT(pvm_getnoresets(NULL, NULL), PvmOk);
    EXPECT(pvm_siblings(NULL), 1);
}

static void putinfo_without_buffer(void)
{
    pvm_setopt(PvmAutoErr, 0);
    EXPECT(pvm_putinfo("name", 0, PvmMboxDefault), PvmNoSuchBuf);
    EXPECT(pvm_putinfo("name", 9999, PvmMboxDefault), PvmNoSuchBuf);
    EXPECT(pvm_recvinfo("name", 0, PvmMboxDefault), PvmNotFound);
}

static void mailbox_encodings(void)
{
    static double stored[5000], loaded[5000];
    for (int encoding = PvmDataDefault; encoding <= PvmDataInPlace; encoding++) {
        int buffer = pvm_initsend(encoding), source = 0;
        stored[4999] = encoding + 0.5;
        pvm_pkdouble(stored, 5000, 1);
        EXPECT(pvm_putinfo("doubles", buffer, PvmMboxDefault), 0);
        pvm_bufinfo(pvm_recvinfo("doubles", 0, PvmMboxDefault), NULL, NULL, &source);
        EXPECT(pvm_upkdouble(loaded, 5000, 1), PvmOk);
        EXPECT(memcmp(stored, loaded, sizeof stored), 0);
        EXPECT(source, pvm_mytid());
        EXPECT(pvm_getsbuf(), buffer);
    }
}

static void buffers_survive(void)
{
    send_int(pvm_mytid(), 1, 41);
    int received = pvm_recv(-1, 1), sending = pvm_initsend(PvmDataRaw), value;
    pvm_config(NULL, NULL, NULL);
    pvm_tasks(0, NULL, NULL);
    pvm_insert("name", -1, 5);
    pvm_lookup("name", -1, &value);
    pvm_setopt(PvmNoReset, 1);
    spawn_scenario("idle");
    EXPECT(pvm_getsbuf(), sending);
    EXPECT(pvm_getrbuf(), received);
    EXPECT(next_int(), 41);
}

static void host_array_stays(void)
{
    struct pvmhostinfo *first, *second;
    pvm_config(NULL, NULL, &first);
    pvm_archcode(first->hi_arch);
    pvm_config(NULL, NULL, &second);
    EXPECT(first == second, 1);
    EXPECT_TEXT(first->hi_name, "localhost");
}

static void host_of_a_notice(void)
{
    int source;
    pvm_notify(PvmTaskExit, 1, 1, (int[]){pvm_mytid() + 1000});
    pvm_bufinfo(pvm_recv(-1, 1), NULL, NULL, &source);
    EXPECT(pvm_tidtohost(source), pvm_tidtohost(pvm_mytid()));
}

static void failed_spawn_sets_error(void)
{
    pvm_setopt(PvmAutoErr, 2);
    EXPECT(pvm_spawn("no-such-program", NULL, 0, NULL, 2, NULL), 0);
    EXPECT(pvm_errno, PvmNoFile);
}

static void old_option_calls(void)
{
    EXPECT(pvm_serror(0), 1);
    EXPECT(pvm_getopt(PvmAutoErr), 0);
    EXPECT(pvm_serror(7), PvmBadParam);
    EXPECT(pvm_advise(PvmRouteDirect), PvmOk);
    EXPECT(pvm_getopt(PvmRoute), PvmRouteDirect);
    EXPECT(pvm_advise(9), PvmBadParam);
}

static void documented_options(void)
{
    EXPECT(pvm_getopt(PvmTraceOptions), PvmTraceFull);
    EXPECT(pvm_setopt(PvmPollType, PvmPollConstant), PvmPollSleep);
    EXPECT(pvm_setopt(PvmPollTime, 7) >= 0, 1);
    EXPECT(pvm_getopt(PvmPollTime), 7);
    send_int(pvm_mytid(), 1, 3);
    EXPECT(receive_int(-1, 1), 3);
}

static void report_place(void)
{
    int *tids;
    pvm_siblings(&tids);
    tids[0] = tids[1] = tids[2] = 0;
    send_int(pvm_parent(), 1, pvm_get_PE(pvm_mytid()));
}

static void index_among_siblings(void)
{
    int tids[3];
    pvm_setopt(PvmAutoErr, 0);
    pvm_spawn(program, (char *[]){"report_place", NULL}, 0, "", 3, tids);
    for (int i = 0; i < 3; i++)
        EXPECT(receive_int(tids[i], 1), i);
    EXPECT(pvm_get_PE(pvm_mytid()), 0);
    EXPECT(pvm_get_PE(tids[0]), PvmNoTask);
}

static void ask_for_siblings(void)
{
    pvm_setopt(PvmAutoErr, 0);
    pvm_insert("siblings", 0, pvm_siblings(NULL));
}

/* Sends the bare request, as a task does that is killed inside pvm_spawn. */
static void spawn_and_die(void)
{
    pvm_setopt(PvmResvTids, 1);
    pvm_packf("%+ %s %d %s %d %d %s %7d", PvmDataDefault, program, 0, "", 1, 1, "ask_for_siblings",
              (int[7]){0});
    pvm_send(INT_MIN, TM_SPAWN);
    pvm_recv(-1, TM_SPAWN);
}

static void siblings_of_an_orphan(void)
{
    spawn_scenario("spawn_and_die");
    pvm_recvinfo("siblings", 0, PvmMboxWaitForInfo);
    EXPECT(next_int(), PvmNoParent);
}

static int through_list(int (*routine)(const char *, va_list), const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int status = routine(format, arguments);
    va_end(arguments);
    return status;
}

static void formats(void)
{
    int bytes, pair[2] = {0};
    long wide = 0;
    pvm_setopt(PvmAutoErr, 0);
    EXPECT(through_list(pvm_vpackf, "%+ text %ld %2d", PvmDataInPlace, -5L, (int[]){1, 2}), PvmOk);
    pvm_send(pvm_mytid(), 1);
    pvm_recv(-1, 1);
    EXPECT(through_list(pvm_vunpackf, "%ld %2d", &wide, pair), PvmOk);
    EXPECT(wide * 100 + pair[0] * 10 + pair[1], -488);

    /* A bad format packs nothing. */
    pvm_initsend(PvmDataDefault);
    EXPECT(pvm_packf("%d %", 1), PvmBadParam);
    EXPECT(pvm_packf("%d %99999999999d", 1, pair), PvmBadParam);
    pvm_bufinfo(pvm_getsbuf(), &bytes, NULL, NULL);
    EXPECT(bytes, 0);
}

static void idle(void)
{
    pvm_recv(-1, -1);
}

static void spared_child(void)
{
    pvm_setopt(PvmNoReset, 1);
    send_int(pvm_parent(), 1, 0);
    send_int(pvm_parent(), 1, receive_int(-1, 1) + 1);
}

static void reset_spares(void)
{
    int doomed = spawn_scenario("idle"), spared = spawn_scenario("spared_child");
    pvm_recv(spared, 1);
    EXPECT(pvmreset(pvm_mytid(), 1, NULL, -1), PvmOk);
    await_exit(doomed);
    send_int(spared, 1, 1);
    EXPECT(receive_int(spared, 1), 2);
}

static void options_outlive_exit(void)
{
    int *tids, count = 0;
    pvm_setopt(PvmNoReset, 1);
    pvm_exit();
    pvm_getnoresets(&tids, &count);
    EXPECT(count == 1 && tids[0] == pvm_mytid(), 1);
}

static void redirect_own_output(void)
{
    pvm_setopt(PvmSelfOutputCode, 60);
    pvm_setopt(PvmSelfOutputTid, pvm_parent());
    printf("%d", pvm_getopt(PvmOutputCode));
}

static void own_output_sink(void)
{
    char text[10] = "";
    int child = spawn_scenario("redirect_own_output"), length;
    do {
        EXPECT(receive_int(-1, 60), child);
        length = next_int();
    } while (length < 0);
    pvm_upkbyte(text, length, 1);
    EXPECT_TEXT(text, "60");
}

static void write_long_line(void)
{
    for (int i = 0; i < 3 << 20; i++)
        putchar('x');
}

static void endless_line(void)
{
    FILE *file = tmpfile();
    int count = 0;
    pvm_setopt(PvmShowTids, 0);
    pvm_catchout(file);
    spawn_scenario("write_long_line");
    pvm_exit();
    rewind(file);
    for (int c; (c = getc(file)) != EOF;)
        count += c == 'x';
    EXPECT(count, 3 << 20);
}

static void catchout_turned_off(void)
{
    pvm_catchout(tmpfile());
    spawn_scenario("idle");
    pvm_catchout(NULL);
    EXPECT(pvm_exit(), PvmOk);
}

static void halt_and_wait(void)
{
    char address_file[300];
    snprintf(address_file, sizeof address_file, "%s/pvmd.%d", pvmgettmp(), (int)geteuid());
    EXPECT(pvm_halt(), PvmOk);
    while (access(address_file, F_OK) == 0)
        usleep(1000);
}

static void restart(void)
{
    signal(SIGTERM, SIG_IGN);
    pvm_setopt(PvmAutoErr, 0);
    halt_and_wait();
    EXPECT(pvm_start_pvmd(1, (char *[]){"-nlocalhost"}, 1), PvmOk);
    EXPECT(wait(NULL), -1);
    halt_and_wait();
    EXPECT(getenv("PVMSOCK") == NULL, 1);
    EXPECT(pvm_mytid(), PvmSysErr);
}

static void start_daemon(void)
{
    printf("%d", pvm_start_pvmd(0, NULL, 0));
}

static void under_debugger(void)
{
    int tid;
    pvm_spawn(program, (char *[]){"report_debugger", NULL}, PvmTaskDebug, "", 1, &tid);
    EXPECT(receive_int(tid, 1), 1);
}

static void report_debugger(void)
{
    send_int(pvm_parent(), 1, getenv("UNDER_DEBUGGER") != NULL);
}

static void debug_mask(void)
{
    pvm_setopt(PvmDebugMask, 1);
    pvm_archcode("NONE");
}

SCENARIOS(SCENARIO(null_arguments), SCENARIO(putinfo_without_buffer), SCENARIO(mailbox_encodings),
          SCENARIO(buffers_survive), SCENARIO(host_array_stays), SCENARIO(failed_spawn_sets_error),
          SCENARIO(old_option_calls), SCENARIO(documented_options), SCENARIO(report_place),
          SCENARIO(index_among_siblings), SCENARIO(ask_for_siblings), SCENARIO(spawn_and_die),
          SCENARIO(siblings_of_an_orphan), SCENARIO(formats), SCENARIO(host_of_a_notice),
          SCENARIO(idle), SCENARIO(spared_child), SCENARIO(reset_spares),
          SCENARIO(options_outlive_exit), SCENARIO(redirect_own_output), SCENARIO(own_output_sink),
          SCENARIO(write_long_line), SCENARIO(endless_line), SCENARIO(catchout_turned_off),
          SCENARIO(restart), SCENARIO(start_daemon), SCENARIO(under_debugger),
          SCENARIO(report_debugger), SCENARIO(debug_mask))
