/* The subroutines that take data of any type. */
#include "generated/bodies.h"
#include "wide.h"

/* PVM_ULONG has no name in fpvm3.h; generated message types use its number. */
#define FOR_EACH_TYPE(CASE)                                                        \
    CASE(PVM_BYTE, byte) CASE(PVM_SHORT, short) CASE(PVM_INT, int)                 \
    CASE(PVM_FLOAT, float) CASE(PVM_CPLX, cplx) CASE(PVM_DOUBLE, double)           \
    CASE(PVM_DCPLX, dcplx) CASE(PVM_LONG, long) CASE(PVM_ULONG, ulong)

#define PACK(type, name) case type: return pvm_pk##name(items, count, stride);
#define UNPACK(type, name) case type: return pvm_upk##name(items, count, stride);

static int pack_items(int type, void *items, int count, int stride)
{
    switch (type) {
        FOR_EACH_TYPE(PACK)
    }
    return lpvmerr("pvmfpack", PvmBadParam);
}

static int unpack_items(int type, void *items, int count, int stride)
{
    switch (type) {
        FOR_EACH_TYPE(UNPACK)
    }
    return lpvmerr("pvmfunpack", PvmBadParam);
}

int pvmf_pack(int what, void *xp, int nitem, int stride)
{
    if (!is_wide(what))
        return pack_items(what, xp, nitem, stride);
    struct call call = {.subroutine = "pvmfpack"};
    void *items = pvmf_packed_copy(&call, (struct array){xp, what, nitem, stride});
    if (call.result == PvmOk)
        call.result = pack_items(what, items, nitem, 1);
    return pvmf_end(&call);
}

int pvmf_unpack(int what, void *xp, int nitem, int stride)
{
    if (!is_wide(what))
        return unpack_items(what, xp, nitem, stride);
    struct call call = {.subroutine = "pvmfunpack"};
    void *items = pvmf_data_out(&call, (struct array){xp, what, nitem, stride});
    if (call.result == PvmOk)
        call.result = unpack_items(what, items, nitem, 1);
    return pvmf_end(&call);
}

int pvmf_precv(int tid, int msgtag, void *buf, int len, int datatype, int *atid, int *atag, int *alen)
{
    if (!is_wide(datatype) || len <= 0)
        return pvm_precv(tid, msgtag, buf, len, datatype, atid, atag, alen);
    struct call call = {.subroutine = "pvmfprecv"};
    const size_t size = narrow_size(datatype);
    void *items = pvmf_scratch(&call, len * size, COPY_NEVER, (struct array){0});
    if (items)
        call.result = pvm_precv(tid, msgtag, items, len, datatype, atid, atag, alen);
    if (call.result >= 0) {
        /* A short message leaves the rest of the array alone. */
        const long received = *alen / size;
        pvmf_widen((struct array){buf, datatype, received < len ? received : len, 1}, items);
    }
    return pvmf_end(&call);
}
