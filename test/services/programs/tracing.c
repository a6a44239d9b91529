/* Traces a child, and prints its events: ">" marks an entry and "<" a return. */
#include "check.h"

#include <pvmproto.h>
#include <pvmtev.h>

enum { TRACE_TAG = 9 };

extern struct Pvmtevdid pvmtevdidlist[];

static void print_value(int type)
{
    char text[300] = "";
    int count = type & TEV_DATA_ARRAY ? next_int() : 1;
    if ((type & ~TEV_DATA_ARRAY) == TEV_DATA_BYTE) {
        pvm_upkbyte(text, count, 1);
        printf("%s", text);
        return;
    }
    for (int i = 0; i < count; i++) {
        if ((type & ~TEV_DATA_ARRAY) == TEV_DATA_STRING)
            pvm_upkstr(text);
        else
            snprintf(text, sizeof text, "%d", next_int());
        printf("%s%s", i > 0 ? "," : "", text);
    }
}

static void print_event(int marker)
{
    char name[100];
    int id = next_int();
    pvm_upkstr(name);
    printf("%s%s", id & TEV_EVENT_ENTRY ? ">" : id & TEV_EVENT_EXIT ? "<" : "", name);
    int described = marker == TEV_MARK_EVENT_DESC;
    pvm_upkint((int[9]){0}, described ? 9 : 2, 1); /* the time, and the tid */
    for (int field; (field = next_int()) >= 0;) {
        printf(" %s=", described ? pvmtevdidlist[field].did : "");
        print_value(described ? next_int() : field);
    }
    printf("\n");
}

/* The daemon's own events matter only for telling when the child has ended. */
static void print_events_of(int child)
{
    pvm_notify(PvmTaskExit, EXIT_NOTICE, 1, &child);
    for (int tag, source; pvm_bufinfo(pvm_recv(-1, -1), NULL, &tag, &source) == 0;) {
        if (tag == EXIT_NOTICE)
            return;
        for (int marker; source == child && pvm_upkint(&marker, 1, 1) == PvmOk;) {
            if (marker == TEV_MARK_EVENT_BUFFER)
                printf("batch\n");
            else if (marker != TEV_MARK_EVENT_BUFFER_END)
                print_event(marker);
        }
    }
}

static void make_mask(Pvmtmask mask)
{
    const int events[] = {TEV_ARCHCODE, TEV_CONFIG, TEV_PACKF,
                          TEV_INITSEND, TEV_INSERT, TEV_USER_DEFINED};
    TEV_MASK_INIT(mask);
    for (size_t i = 0; i < sizeof events / sizeof *events; i++)
        TEV_MASK_SET(mask, events[i]);
}

/* It ends without pvm_exit. */
static void work(void)
{
    pvm_packf("%+%d", PvmDataRaw, 1);
    pvm_insert("name", 3, 30);
    pvm_insert("name", 4, 40);
    pvm_tasks(0, NULL, NULL);
}

static void trace_child(char *scenario, int option, int batch_bytes)
{
    Pvmtmask mask;
    make_mask(mask);
    pvm_setopt(PvmAutoErr, 0);
    pvm_settmask(PvmTaskChild, mask);
    pvm_setopt(PvmTraceTid, pvm_mytid());
    pvm_setopt(PvmTraceCode, TRACE_TAG);
    pvm_setopt(PvmTraceOptions, option);
    pvm_setopt(PvmTraceBuffer, batch_bytes);
    print_events_of(spawn_scenario(scenario));
}

static void full(void)
{
    trace_child("work", PvmTraceFull, 0);
}

static void batched(void)
{
    trace_child("work", PvmTraceFull, 100000);
}

static void counted(void)
{
    trace_child("work", PvmTraceCount, 0);
}

static void timed(void)
{
    trace_child("work", PvmTraceTime, 0);
}

static void send_own_event(void)
{
    pvm_setsbuf(pvm_mkbuf(PvmDataTrace));
    pvm_pkint((int[]){7}, 1, 1);
    pvm_pkint((int[]){1, 2}, 2, 1);
    pvm_pkstr("words");
    pvm_send(PVM_TRACE_TID, PVM_TRACE_CODE);
}

static void user_event(void)
{
    trace_child("send_own_event", PvmTraceFull, 0);
}

static void work_when_told(void)
{
    pvm_recv(pvm_parent(), 1);
    work();
}

static void attached(void)
{
    Pvmtmask mask;
    make_mask(mask);
    int child = spawn_scenario("work_when_told");
    pvm_setopt(PvmAutoErr, 0);
    pvm_setopt(PvmResvTids, 1);
    pvm_packf("%+ %3d %3d %s %d %d", PvmDataDefault, (int[]){pvm_mytid(), 0, TRACE_TAG},
              (int[3]){0}, mask, 0, PvmTraceFull);
    pvm_setcontext(SYSCTX_TC);
    pvm_send(child, TC_SETTRACE);
    pvm_setcontext(PvmBaseContext);
    send_int(child, 1, 0);
    print_events_of(child);
}

/* For a registered tracer: a task started by hand, with a child. */
static void family(void)
{
    pvm_mytid();
    send_own_event();
    await_exit(spawn_scenario("work"));
    pvm_exit();
}

static void await_tracer(void)
{
    pvm_recvinfo(PVMTRACERCLASS, 0, PvmMboxWaitForInfo);
    pvm_exit();
}

SCENARIOS(SCENARIO(work), SCENARIO(full), SCENARIO(batched), SCENARIO(counted), SCENARIO(timed),
          SCENARIO(send_own_event), SCENARIO(user_event), SCENARIO(work_when_told),
          SCENARIO(attached), SCENARIO(family), SCENARIO(await_tracer))
