/* What a wrapper needs to turn Fortran's arguments into C's. Names that the linker sees begin with
 * pvmf_, so that they cannot clash with a program's. */
#ifndef PVM_FORTRAN_CALL_H
#define PVM_FORTRAN_CALL_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include <pvm3.h>

#include "generated/profile.h"

typedef int fortran_handler(int bufid);
typedef void fortran_operation(const fortran_int *datatype, void *x, void *y, const fortran_int *num,
                               fortran_int *info);
typedef void c_operation(int *datatype, void *x, void *y, int *num, int *info);

/* `count` items of a PVM_ type, as Fortran holds them. */
struct array {
    void *items;
    int type;
    long count;
    int stride;
};

/* One call of a subroutine. A conversion that fails reports it and leaves the code in `result`;
 * the C routine then does not run. */
struct call {
    const char *subroutine;
    int result;
    struct scratch *scratch;
};

/* When converted memory is copied back to the caller's array. */
enum copy_back { COPY_NEVER, COPY_ON_SUCCESS, COPY_ALWAYS };

void pvmf_fail(struct call *call, int code);

/* Memory that lasts until pvmf_end, or NULL once the call has failed. */
void *pvmf_scratch(struct call *call, size_t bytes, enum copy_back when, struct array origin);

/* Copies outputs back, frees the scratch memory and returns the result. */
int pvmf_end(struct call *call);

/* Stores a result whose argument the caller may have left out. */
void pvmf_store_if_passed(fortran_int *place, int value);

/* C strings from Fortran's; src/api/kinds.ts has the rule for each. */
char *pvmf_name_in(struct call *call, const char *text, int length);
char *pvmf_group_in(struct call *call, const char *text, int length);
char *pvmf_place_in(struct call *call, const char *text, int length);
char *pvmf_verbatim_in(struct call *call, const char *text, int length);

/* Cuts or pads `value`, which may be NULL, to fill a CHARACTER variable. */
void pvmf_text_out(char *text, int length, const char *value);

/* A value that no int holds becomes one that no routine accepts. */
static inline int narrow(fortran_int value)
{
    return value == (int)value ? (int)value : INT_MIN;
}

static inline int c_type(fortran_int type)
{
    return type == PVM_STR ? PVM_BYTE : narrow(type);
}

static inline void copy_ints(fortran_int *to, const int *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

#endif
