/* Fortran 77 has no structs or pointers, so these subroutines give a list one entry to a call.
 * Each keeps its own copy: the library's lasts only until the next call of the C routine. */
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "generated/bodies.h"

/* What a count on entry is set to, to start afresh. */
enum { RESTART = -1 };

struct cycle {
    int count, next;
    bool out_of_memory;
    struct block {
        struct block *next;
        max_align_t memory[];
    } *blocks;
};

static bool needs_list(const struct cycle *cycle, int count_on_entry)
{
    return count_on_entry == RESTART || cycle->next == cycle->count;
}

static void clear(struct cycle *cycle)
{
    for (struct block *block = cycle->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *cycle = (struct cycle){0};
}

/* A copy that lasts until the cycle is cleared. */
static void *keep(struct cycle *cycle, const void *memory, size_t bytes)
{
    struct block *block = malloc(sizeof *block + bytes);
    if (!block) {
        cycle->out_of_memory = true;
        return NULL;
    }
    block->next = cycle->blocks;
    cycle->blocks = block;
    return bytes > 0 ? memcpy(block->memory, memory, bytes) : block->memory;
}

static char *keep_text(struct cycle *cycle, const char *text)
{
    return keep(cycle, text, strlen(text) + 1);
}

static int begin(struct cycle *cycle, int count, char *subroutine)
{
    if (cycle->out_of_memory)
        return lpvmerr(subroutine, PvmNoMem);
    cycle->count = count;
    return PvmOk;
}

static struct cycle host_cycle;
static struct pvmhostinfo *hosts;
static int format_count;

static int list_hosts(void)
{
    int count;
    clear(&host_cycle);
    int status = pvm_config(&count, &format_count, &hosts);
    if (status < 0)
        return status;
    hosts = keep(&host_cycle, hosts, count * sizeof *hosts);
    for (int i = 0; hosts && i < count; i++) {
        hosts[i].hi_name = keep_text(&host_cycle, hosts[i].hi_name);
        hosts[i].hi_arch = keep_text(&host_cycle, hosts[i].hi_arch);
    }
    return count > 0 ? begin(&host_cycle, count, "pvmfconfig") : PvmNoHost;
}

int pvmf_config(int *nhost, int *narch, int *dtid, char **name, char **arch, int *speed)
{
    int status = needs_list(&host_cycle, *nhost) ? list_hosts() : PvmOk;
    if (status < 0)
        return status;
    const struct pvmhostinfo *host = &hosts[host_cycle.next++];
    *nhost = host_cycle.count;
    *narch = format_count;
    *dtid = host->hi_tid;
    *name = host->hi_name;
    *arch = host->hi_arch;
    *speed = host->hi_speed;
    return 1;
}

static struct cycle task_cycle;
static struct pvmtaskinfo *tasks;

static int list_tasks(int where)
{
    int count;
    clear(&task_cycle);
    int status = pvm_tasks(where, &count, &tasks);
    if (status < 0)
        return status;
    tasks = keep(&task_cycle, tasks, count * sizeof *tasks);
    for (int i = 0; tasks && i < count; i++)
        tasks[i].ti_a_out = keep_text(&task_cycle, tasks[i].ti_a_out);
    return begin(&task_cycle, count, "pvmftasks");
}

int pvmf_tasks(int where, int *ntask, int *tid, int *ptid, int *dtid, int *flag, char **aout)
{
    static const struct pvmtaskinfo nobody;
    int status = needs_list(&task_cycle, *ntask) ? list_tasks(where) : PvmOk;
    if (status < 0)
        return status;
    const struct pvmtaskinfo *task = task_cycle.count > 0 ? &tasks[task_cycle.next++] : &nobody;
    *ntask = task_cycle.count;
    *tid = task->ti_tid;
    *ptid = task->ti_ptid;
    *dtid = task->ti_host;
    *flag = task->ti_flag;
    *aout = task->ti_a_out;
    return task != &nobody;
}

static struct cycle class_cycle;
static struct pvmmboxinfo *classes;
static char *class_pattern;

static int list_classes(char *pattern)
{
    int count;
    clear(&class_cycle);
    int status = pvm_getmboxinfo(pattern, &count, &classes);
    if (status < 0)
        return status;
    class_pattern = keep_text(&class_cycle, pattern);
    classes = keep(&class_cycle, classes, count * sizeof *classes);
    for (int i = 0; classes && i < count; i++) {
        struct pvmmboxinfo *class = &classes[i];
        const size_t bytes = class->mi_nentries * sizeof(int);
        class->mi_name = keep_text(&class_cycle, class->mi_name);
        class->mi_indices = keep(&class_cycle, class->mi_indices, bytes);
        class->mi_owners = keep(&class_cycle, class->mi_owners, bytes);
        class->mi_flags = keep(&class_cycle, class->mi_flags, bytes);
    }
    return begin(&class_cycle, count, "pvmfgetmboxinfo");
}

int pvmf_getmboxinfo(char *pattern, char **name, int *nclasses, int *nentries, int **indices,
                     int **owners, int **flags)
{
    const bool afresh = needs_list(&class_cycle, *nclasses) || strcmp(pattern, class_pattern) != 0;
    int status = afresh ? list_classes(pattern) : PvmOk;
    if (status < 0)
        return status;
    *nclasses = class_cycle.count;
    if (class_cycle.count == 0)
        return PvmNotFound;
    const struct pvmmboxinfo *class = &classes[class_cycle.next++];
    *name = class->mi_name;
    *nentries = class->mi_nentries;
    *indices = class->mi_indices;
    *owners = class->mi_owners;
    *flags = class->mi_flags;
    return PvmOk;
}
