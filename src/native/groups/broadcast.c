#include <stdlib.h>

#include <pvm3.h>

#include "groups/group.h"
#include "public.h"
#include "services/trace.h"

static int broadcast(struct group *group, int tag)
{
    int status = group_refresh(group);
    if (status < 0)
        return status;
    const struct group_view *view = group->view;
    if (view->state == GROUP_BROKEN)
        return PvmNoGroup;
    int *others = malloc((view->size + 1) * sizeof *others), count = 0;
    if (!others)
        return PvmNoMem;
    for (int instance = 0; instance < view->slot_count; instance++)
        if (view->slots[instance] != EMPTY_SLOT && instance != view->own_instance)
            others[count++] = view->slots[instance];
    status = count > 0 ? pvm_mcast(others, count, tag) : PvmNoInst;
    free(others);
    return status;
}

PUBLIC int pvm_bcast(char *name, int tag)
{
    TRACE_ENTER(TEV_BCAST, TRACE_STRING(GN, name), TRACE_INT(MC, tag));
    return TRACE_RETURN(group_call(name, broadcast, tag));
}
