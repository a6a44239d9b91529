#include "wide.h"

#include <math.h>

static int reals_per_item(struct array array)
{
    return array.type == PVM_CPLX ? 2 : 1;
}

bool pvmf_narrow(struct array from, void *to)
{
    bool fits = true;
    if (from.type == PVM_INT) {
        for (long i = 0; i < from.count; i++) {
            fortran_int value = ((const fortran_int *)from.items)[i * from.stride];
            ((int *)to)[i] = narrow(value);
            fits &= value == narrow(value);
        }
        return fits;
    }
    const int width = reals_per_item(from);
    for (long i = 0; i < from.count; i++) {
        for (int part = 0; part < width; part++) {
            fortran_real value = ((const fortran_real *)from.items)[i * from.stride * width + part];
            ((float *)to)[i * width + part] = value;
            fits &= isfinite((float)value) || !isfinite(value);
        }
    }
    return fits;
}

void pvmf_widen(struct array to, const void *from)
{
    const int width = reals_per_item(to);
    for (long i = 0; i < to.count; i++) {
        for (int part = 0; part < width; part++) {
            const long place = i * to.stride * width + part;
            if (to.type == PVM_INT)
                ((fortran_int *)to.items)[place] = ((const int *)from)[i];
            else
                ((fortran_real *)to.items)[place] = ((const float *)from)[i * width + part];
        }
    }
}

static void *convert(struct call *call, struct array array, bool read, enum copy_back when)
{
    /* The C routine refuses a negative count itself. */
    if (!is_wide(array.type) || array.count <= 0)
        return array.items;
    void *copy = pvmf_scratch(call, array.count * narrow_size(array.type), when, array);
    if (copy && read && !pvmf_narrow(array, copy) && when != COPY_ALWAYS)
        pvmf_fail(call, PvmOverflow);
    return copy;
}

void *pvmf_data_in(struct call *call, struct array array)
{
    return convert(call, array, true, COPY_NEVER);
}

void *pvmf_data_out(struct call *call, struct array array)
{
    return convert(call, array, false, COPY_ON_SUCCESS);
}

void *pvmf_data_inout(struct call *call, struct array array)
{
    return convert(call, array, true, COPY_ON_SUCCESS);
}

int *pvmf_ints_in(struct call *call, const fortran_int *values, int count)
{
    return pvmf_data_in(call, (struct array){(void *)values, PVM_INT, count, 1});
}

int *pvmf_ints_out(struct call *call, fortran_int *values, int count)
{
    return convert(call, (struct array){values, PVM_INT, count, 1}, true, COPY_ALWAYS);
}

long pvmf_root_shares(struct call *call, char *group, int root)
{
    if (call->result != PvmOk)
        return 0;
    /* If these fail so will the collective, which then reports it. */
    int reporting = pvm_setopt(PvmAutoErr, 0);
    int members = pvm_getinst(group, pvm_mytid()) == root ? pvm_gsize(group) : 0;
    pvm_setopt(PvmAutoErr, reporting);
    return members > 0 ? members : 0;
}

static fortran_operation *user_operation;

static void call_user_operation(int *datatype, void *x, void *y, int *num, int *info)
{
    struct call call = {.subroutine = "pvmfreduce"};
    const fortran_int type = *datatype, count = *num;
    fortran_int status = PvmOk;
    struct array wide_x = {x, *datatype, *num, 1}, wide_y = {y, *datatype, *num, 1};
    if (is_wide(*datatype)) {
        const size_t bytes = 2 * narrow_size(*datatype) * *num;
        wide_x.items = pvmf_scratch(&call, bytes, COPY_NEVER, wide_x);
        wide_y.items = pvmf_scratch(&call, bytes, COPY_NEVER, wide_y);
    }
    if (call.result == PvmOk && is_wide(*datatype)) {
        pvmf_widen(wide_x, x);
        pvmf_widen(wide_y, y);
    }
    if (call.result == PvmOk) {
        user_operation(&type, wide_x.items, wide_y.items, &count, &status);
        call.result = is_wide(*datatype) && !pvmf_narrow(wide_x, x) ? PvmOverflow : narrow(status);
    }
    *info = pvmf_end(&call);
}

c_operation *pvmf_user_operation(fortran_operation *operation)
{
    user_operation = operation;
    return call_user_operation;
}
