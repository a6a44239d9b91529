#include "call.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "generated/bodies.h"
#include "wide.h"

enum { LONGEST_NAME = 256, LONGEST_GROUP = 31 };

struct scratch {
    struct scratch *next;
    enum copy_back when;
    struct array origin;
    max_align_t memory[];
};

void pvmf_fail(struct call *call, int code)
{
    if (call->result == PvmOk)
        call->result = lpvmerr((char *)call->subroutine, code);
}

void *pvmf_scratch(struct call *call, size_t bytes, enum copy_back when, struct array origin)
{
    struct scratch *scratch = call->result == PvmOk ? malloc(sizeof *scratch + bytes) : NULL;
    if (!scratch) {
        pvmf_fail(call, PvmNoMem);
        return NULL;
    }
    *scratch = (struct scratch){call->scratch, when, origin};
    call->scratch = scratch;
    return scratch->memory;
}

int pvmf_end(struct call *call)
{
    while (call->scratch) {
        struct scratch *scratch = call->scratch;
        if (scratch->when == COPY_ALWAYS || (scratch->when == COPY_ON_SUCCESS && call->result >= 0))
            pvmf_widen(scratch->origin, scratch->memory);
        call->scratch = scratch->next;
        free(scratch);
    }
    return call->result;
}

/* After `call pvmfexit()`, `place` is whatever its register last held. Our own subroutines leave
 * NULL there. For anything else the kernel does the store, and refuses a wild address. */
void pvmf_store_if_passed(fortran_int *place, int value)
{
    const fortran_int result = value;
    int ends[2];
    if (!place)
        return;
    if (pipe(ends) < 0) {
        *place = result;
        return;
    }
    if (write(ends[1], &result, sizeof result) == sizeof result) {
        ssize_t stored = read(ends[0], place, sizeof result);
        (void)stored;
    }
    close(ends[0]);
    close(ends[1]);
}

char *pvmf_verbatim_in(struct call *call, const char *text, int length)
{
    if (length < 0)
        pvmf_fail(call, PvmBadParam);
    char *copy = pvmf_scratch(call, (size_t)length + 1, COPY_NEVER, (struct array){0});
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

/* A NUL ends the name early, and then the blanks before it count. */
static char *trimmed(struct call *call, const char *text, int length, int longest)
{
    int end = length < 0 ? -1 : (int)strnlen(text, length);
    if (end == length)
        while (end > 0 && text[end - 1] == ' ')
            end--;
    return pvmf_verbatim_in(call, text, end <= longest ? end : -1);
}

char *pvmf_name_in(struct call *call, const char *text, int length)
{
    return trimmed(call, text, length, LONGEST_NAME);
}

char *pvmf_group_in(struct call *call, const char *text, int length)
{
    return trimmed(call, text, length, LONGEST_GROUP);
}

char *pvmf_place_in(struct call *call, const char *text, int length)
{
    return pvmf_name_in(call, text, length > 0 && text[0] == '*' ? 0 : length);
}

void pvmf_text_out(char *text, int length, const char *value)
{
    for (int i = 0; i < length; i++)
        text[i] = value && *value ? *value++ : ' ';
}
