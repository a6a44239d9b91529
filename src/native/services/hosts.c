#include "services/hosts.h"

#include <stdlib.h>
#include <string.h>

#include <pvmproto.h>

#include "core/error.h"
#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"
#include "public.h"
#include "services/table.h"
#include "services/trace.h"

enum { SMALLEST_HOST_RECORD = 5 * 4, MICROSECONDS = 1000000 };

int hosts_decode(struct message *reply, int count, struct pvmhostinfo **hosts)
{
    if (count < 0 || (size_t)count > message_remaining(reply) / SMALLEST_HOST_RECORD)
        return reply_finish(reply, PvmBadMsg);
    struct table table = table_new(reply, count, sizeof **hosts);
    struct pvmhostinfo *rows = table.rows;
    for (int i = 0; rows && i < count; i++) {
        rows[i].hi_tid = message_get_int(reply);
        rows[i].hi_name = table_get_string(&table, reply);
        rows[i].hi_arch = table_get_string(&table, reply);
        rows[i].hi_speed = message_get_int(reply);
        rows[i].hi_dsig = message_get_int(reply);
    }
    count = table_finish(&table, reply, count);
    *hosts = table.rows;
    return count;
}

int hosts_fetch(struct pvmhostinfo **hosts, int *format_count)
{
    struct message *reply;
    *hosts = NULL;
    int status = request(TM_CONFIG, request_new(), &reply);
    if (status < 0)
        return status;
    int count = message_get_int(reply);
    *format_count = message_get_int(reply);
    return hosts_decode(reply, count, hosts);
}

static bool same_hosts(const struct pvmhostinfo *a, const struct pvmhostinfo *b, int count)
{
    for (; count > 0; count--, a++, b++)
        if (a->hi_tid != b->hi_tid || a->hi_speed != b->hi_speed || a->hi_dsig != b->hi_dsig ||
            strcmp(a->hi_name, b->hi_name) != 0 || strcmp(a->hi_arch, b->hi_arch) != 0)
            return false;
    return true;
}

/* Programs hold on to the array across later calls, so it moves only when the hosts change. */
static struct pvmhostinfo *keep_hosts(struct pvmhostinfo *hosts, int count)
{
    static struct pvmhostinfo *kept;
    static int kept_count;
    if (kept && count == kept_count && same_hosts(kept, hosts, count)) {
        free(hosts);
        return kept;
    }
    free(kept);
    kept_count = count;
    return kept = hosts;
}

PUBLIC int pvm_config(int *nhost, int *narch, struct pvmhostinfo **hostp)
{
    TRACE_ENTER(TEV_CONFIG);
    struct pvmhostinfo *hosts;
    int formats, count = hosts_fetch(&hosts, &formats);
    if (count < 0)
        return reported(__func__, TRACE_RETURN(count));
    if (nhost)
        *nhost = count;
    if (narch)
        *narch = formats;
    if (hostp)
        *hostp = keep_hosts(hosts, count);
    else
        free(hosts);
    return TRACE_RETURN(PvmOk, TRACE_INT(NH, count), TRACE_INT(NA, formats));
}

static int signature_of(const char *arch)
{
    struct pvmhostinfo *hosts;
    int formats, count = hosts_fetch(&hosts, &formats);
    int signature = count < 0 ? count : PvmNotFound;
    for (int i = 0; i < count && signature < 0; i++)
        if (strcmp(hosts[i].hi_arch, arch) == 0)
            signature = hosts[i].hi_dsig;
    free(hosts);
    return signature;
}

PUBLIC int pvm_archcode(char *arch)
{
    TRACE_ENTER(TEV_ARCHCODE, TRACE_STRING(AN, arch));
    int signature = arch ? signature_of(arch) : PvmBadParam;
    TRACE_LEAVE(TRACE_INT(AC, signature));
    return reported(__func__, signature);
}

static int host_of(int tid)
{
    if (tid < 0 && tid & TID_MULTICAST)
        return error_because(PvmBadParam, "%d is an error code, not a tid", tid);
    if (tid_host(tid))
        return tid_host(tid);
    /* The local daemon's messages come from a tid with no host in it. */
    int status = task_enrol();
    return status < 0 ? status : tid_host(task.tid);
}

PUBLIC int pvm_tidtohost(int tid)
{
    TRACE_ENTER(TEV_TIDTOHOST, TRACE_INT(TT, tid));
    int host = host_of(tid);
    TRACE_LEAVE(TRACE_INT(HPT, host));
    return reported(__func__, host);
}

static bool are_names(char **names, int count)
{
    for (int i = 0; names && i < count; i++)
        if (!names[i])
            return false;
    return names && count > 0;
}

/* Asks about a list of hosts. On success the reply is left just past its count. */
static int request_for_hosts(int tag, char **names, int count, struct message **reply)
{
    struct message *body = request_new();
    message_put_int(body, count);
    for (int i = 0; i < count; i++)
        message_put_string(body, names[i]);
    int status = request(tag, body, reply);
    if (status < 0)
        return status;
    int answered = message_get_int(*reply);
    return answered == count ? PvmOk : reply_finish(*reply, answered < 0 ? answered : PvmBadMsg);
}

/* Our daemon follows the host records with the reason for each failure. */
static void print_reasons(struct message *reply, char **names, int count)
{
    for (int i = 0; i < count && message_remaining(reply) > 0; i++) {
        const char *reason = message_get_string(reply);
        if (*reason)
            error_print("pvm_addhosts(): %s: %s", names[i], reason);
    }
}

int hosts_add(char **names, int count, int *results, bool explain)
{
    struct message *reply;
    int status = request_for_hosts(TM_ADDHOST, names, count, &reply), added = 0;
    if (status < 0)
        return status;
    message_get_int(reply); /* the number of data formats, which is not filled in */
    for (int i = 0; i < count; i++) {
        int tid = message_get_int(reply);
        message_get_string(reply);
        message_get_string(reply);
        message_get_ints(reply, (int[2]){0}, 2);
        added += tid > 0;
        if (results)
            results[i] = tid;
    }
    if (explain)
        print_reasons(reply, names, count);
    return reply_finish(reply, added);
}

PUBLIC int pvm_addhosts(char **hosts, int nhost, int *infos)
{
    TRACE_ENTER(TEV_ADDHOSTS, TRACE_STRINGS(HNL, hosts, nhost));
    int added =
        are_names(hosts, nhost) ? hosts_add(hosts, nhost, infos, task.auto_error) : PvmBadParam;
    return reported(__func__, TRACE_RETURN(added));
}

static int delete_hosts(char **names, int count, int *results)
{
    struct message *reply;
    int status = request_for_hosts(TM_DELHOST, names, count, &reply);
    if (status < 0)
        return status;
    int deleted = 0;
    for (int i = 0; i < count; i++) {
        int result = message_get_int(reply);
        deleted += result >= 0;
        if (results)
            results[i] = result;
    }
    return reply_finish(reply, deleted);
}

PUBLIC int pvm_delhosts(char **hosts, int nhost, int *infos)
{
    TRACE_ENTER(TEV_DELHOSTS, TRACE_STRINGS(HNL, hosts, nhost));
    int deleted = are_names(hosts, nhost) ? delete_hosts(hosts, nhost, infos) : PvmBadParam;
    return reported(__func__, TRACE_RETURN(deleted));
}

static long long microseconds_now(void)
{
    struct timeval now;
    gettimeofday(&now, NULL);
    return (long long)now.tv_sec * MICROSECONDS + now.tv_usec;
}

/* The seconds carry the sign; the microseconds are never negative. */
static struct timeval timeval_of(long long microseconds)
{
    long long fraction = (microseconds % MICROSECONDS + MICROSECONDS) % MICROSECONDS;
    return (struct timeval){(microseconds - fraction) / MICROSECONDS, fraction};
}

static int sample_clock(int host, struct timeval *clock, struct timeval *delta)
{
    /* Enrolling must not count towards the round trip. */
    int status = task_enrol();
    if (status < 0)
        return status;
    struct message *body = request_new(), *reply;
    message_put_int(body, host);
    long long asked = microseconds_now();
    status = request(TM_HOSTSYNC, body, &reply);
    if (status < 0)
        return status;
    long long midway = (asked + microseconds_now()) / 2, remote = 0;
    status = message_get_int(reply);
    if (status >= 0) {
        /* Unsigned, so that the seconds last beyond 2038. */
        remote = (long long)(unsigned)message_get_int(reply) * MICROSECONDS;
        remote += message_get_int(reply);
    }
    status = reply_finish(reply, status);
    if (status >= 0 && clock)
        *clock = timeval_of(remote);
    if (status >= 0 && delta)
        *delta = timeval_of(midway - remote);
    return status;
}

PUBLIC int pvm_hostsync(int host, struct timeval *clk, struct timeval *delta)
{
    TRACE_ENTER(TEV_HOSTSYNC, TRACE_INT(HPT, host));
    return reported(__func__, TRACE_RETURN(sample_clock(host, clk, delta)));
}
