/* The narrow copies that in-place buffers hold of wide arrays. */
#include <stdlib.h>

#include "wide.h"

enum { ENCODING_IN_PLACE = 0x20000000 };

static struct copy {
    struct copy *next;
    int bufid;
    struct array origin;
    max_align_t items[];
} *copies;

static bool is_in_place(int bufid)
{
    struct pvmminfo header;
    return bufid > 0 && pvm_getminfo(bufid, &header) == PvmOk && header.enc == ENCODING_IN_PLACE;
}

void *pvmf_packed_copy(struct call *call, struct array array)
{
    const int bufid = pvm_getsbuf();
    if (array.count <= 0 || !is_in_place(bufid))
        return pvmf_data_in(call, array);
    /* Zeroed, not filled: the array need hold nothing meaningful until it is sent. */
    struct copy *copy = calloc(1, sizeof *copy + array.count * narrow_size(array.type));
    if (!copy) {
        pvmf_fail(call, PvmNoMem);
        return NULL;
    }
    *copy = (struct copy){copies, bufid, array};
    copies = copy;
    return copy->items;
}

void pvmf_refresh_copies(struct call *call, int bufid)
{
    for (struct copy *copy = copies; copy; copy = copy->next)
        if (copy->bufid == bufid && !pvmf_narrow(copy->origin, copy->items))
            pvmf_fail(call, PvmOverflow);
}

void pvmf_free_copies(int bufid)
{
    for (struct copy **link = &copies; *link;) {
        struct copy *copy = *link;
        if (copy->bufid == bufid) {
            *link = copy->next;
            free(copy);
        } else {
            link = &copy->next;
        }
    }
}
