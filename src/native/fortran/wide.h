/* Programs compiled with 8-byte default INTEGER or REAL. Their INTEGER4, REAL4 and COMPLEX8 items
 * take twice the memory, but messages keep the layout that the type code names, so that they can
 * still be exchanged with any other task. */
#ifndef PVM_FORTRAN_WIDE_H
#define PVM_FORTRAN_WIDE_H

#include "call.h"

static inline bool is_wide(int type)
{
    if (type == PVM_INT)
        return sizeof(fortran_int) > sizeof(int);
    return (type == PVM_FLOAT || type == PVM_CPLX) && sizeof(fortran_real) > sizeof(float);
}

/* Bytes in C's form of an item of a wide type. */
static inline size_t narrow_size(int type)
{
    return type == PVM_CPLX ? 2 * sizeof(float) : type == PVM_FLOAT ? sizeof(float) : sizeof(int);
}

/* Only these two kinds of notice read their list of tids. */
static inline int watched_count(int what, int count)
{
    int kind = what & ~PvmNotifyCancel;
    return kind == PvmTaskExit || kind == PvmHostDelete ? count : 0;
}

/* Copy between a Fortran array and contiguous C items. pvmf_narrow is false if a value does not fit. */
bool pvmf_narrow(struct array from, void *to);
void pvmf_widen(struct array to, const void *from);

/* Each gives the memory for C to use: the array itself, unless its type is wide. */
void *pvmf_data_in(struct call *call, struct array array);
void *pvmf_data_out(struct call *call, struct array array);
void *pvmf_data_inout(struct call *call, struct array array);

/* For arguments other than data. Outputs that C leaves alone keep their value. */
int *pvmf_ints_in(struct call *call, const fortran_int *values, int count);
int *pvmf_ints_out(struct call *call, fortran_int *values, int count);

/* How many members' shares the caller's array holds in a gather or scatter. */
long pvmf_root_shares(struct call *call, char *group, int root);

/* A function for pvm_reduce that calls the program's own operation. */
c_operation *pvmf_user_operation(fortran_operation *operation);

/* An in-place buffer must read the program's arrays when it is sent, but it holds narrow copies.
 * pvmf_packed_copy makes one for the send buffer, and keeps it if that buffer is in place. */
void *pvmf_packed_copy(struct call *call, struct array array);
void pvmf_refresh_copies(struct call *call, int bufid);
void pvmf_free_copies(int bufid);

#endif
