/* A C task that runs out of descriptors or memory. */
#include "../../../native/programs/scenario.h"

#include <fcntl.h>
#include <sys/resource.h>

enum { MIB = 1 << 20, MOST_SPARE = 6, DESCRIPTORS = 64, ROUNDS = 60 };

static void set_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    EQUAL(setrlimit(resource, &limit), 0);
}

static int hoard[DESCRIPTORS], hoarded;

static void leave_descriptors(int spare)
{
    set_limit(RLIMIT_NOFILE, DESCRIPTORS);
    while (hoarded)
        close(hoard[--hoarded]);
    while ((hoard[hoarded] = dup(STDERR_FILENO)) >= 0)
        hoarded++;
    while (spare-- > 0 && hoarded)
        close(hoard[--hoarded]);
}

static void enrolment(void)
{
    for (int spare = 0; spare <= MOST_SPARE; spare++) {
        pvm_exit();
        leave_descriptors(spare);
        int tid = pvm_mytid();
        CHECK(spare == 0 ? tid == PvmSysErr : tid > 0 || (tid == PvmSysErr && spare < MOST_SPARE));
    }
}

/* Each spare descriptor lets a lane or a route get one step further before it fails. */
static void descriptors_master(void)
{
    for (int spare = 0; spare <= MOST_SPARE; spare++) {
        leave_descriptors(DESCRIPTORS);
        pvm_exit();
        int tid = spawn();
        leave_descriptors(spare);
        for (int i = 0; i < ROUNDS; i++) {
            CHECK(pvm_trecv(tid, DATA, &(struct timeval){30, 0}) > 0);
            check_numbered(i, mixed_count(i));
            pack_numbered(i, mixed_count(i));
            EQUAL(pvm_send(tid, DATA), 0);
        }
        EQUAL(receive_int(tid, GO), ROUNDS);
    }
}

static void descriptors_worker(void)
{
    if (strcmp(arguments[2], "direct") == 0)
        pvm_setopt(PvmRoute, PvmRouteDirect);
    for (int i = 0; i < ROUNDS; i++) {
        pack_numbered(i, mixed_count(i));
        pvm_send(parent, DATA);
        pvm_recv(parent, DATA);
        check_numbered(i, mixed_count(i));
    }
    send_int(parent, GO, ROUNDS);
}

static char huge[96 * MIB];

static void leave_address_space(long bytes)
{
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    EQUAL(fscanf(file, "%ld", &pages), 1);
    fclose(file);
    set_limit(RLIMIT_AS, pages * getpagesize() + bytes);
}

static void packing_master(void)
{
    int tid = spawn_acquainted();
    leave_address_space(16 * MIB);
    pvm_initsend(PvmDataDefault);
    EQUAL(pvm_pkbyte(huge, sizeof huge, 1), PvmNoMem);
    EQUAL(pvm_psend(pvm_mytid(), DATA, huge, sizeof huge, PVM_BYTE), PvmNoMem);
    get_acquainted(tid);
}

static void packing_worker(void)
{
    get_acquainted(parent);
    get_acquainted(parent);
}

/* The failure takes the message's place, and what follows still arrives. */
static void receiving_master(void)
{
    if (strcmp(arguments[2], "daemon") == 0)
        pvm_setopt(PvmRoute, PvmDontRoute);
    int tid = spawn_acquainted();
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    leave_address_space(16 * MIB);
    send_int(tid, GO, 0);
    CHECK(pvm_recv(-1, ENDED) > 0);
    EQUAL(receive_int(tid, DATA), 1);
    EQUAL(pvm_nrecv(tid, DATA), PvmNoMem);
    EQUAL(receive_int(tid, DATA), 3);
}

static void receiving_worker(void)
{
    get_acquainted(parent);
    receive_int(parent, GO);
    send_int(parent, DATA, 1);
    pvm_psend(parent, DATA, huge, sizeof huge, PVM_BYTE);
    send_int(parent, DATA, 3);
}

/* The lane goes on beyond a huge buffer of the sender's, where the receiver cannot follow. */
static void stranded_master(void)
{
    int tid = spawn_acquainted(), buffer;
    pvm_notify(PvmTaskExit, ENDED, 1, &tid);
    leave_address_space(16 * MIB);
    send_int(tid, GO, 0);
    await_file("sent");
    usleep(500000);
    while ((buffer = pvm_recv(-1, -1)) > 0)
        EQUAL(tag_of(buffer), DATA);
    EQUAL(buffer, PvmNoMem);
}

static void stranded_worker(void)
{
    get_acquainted(parent);
    receive_int(parent, GO);
    pvm_initsend(PvmDataRaw);
    pvm_pkbyte(huge, sizeof huge, 1);
    pvm_setsbuf(0);
    for (int i = 0; i < 10000; i++)
        send_int(parent, DATA, i);
    touch("sent");
}

SCENARIOS({"stranded", stranded_master, stranded_worker}, {"enrolment", enrolment, NULL},
          {"descriptors", descriptors_master, descriptors_worker},
          {"packing", packing_master, packing_worker},
          {"receiving", receiving_master, receiving_worker})
