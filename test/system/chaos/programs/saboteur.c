/* Linked between a C player and the library with --wrap, to show that each kind of fault is found.
 * CHAOS_SABOTAGE names the kind. */
#include <pvm3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "referee.h"

int __real_pvm_send(int tid, int tag);
int __real_pvm_pkint(int *words, int count, int stride);
int __real_pvm_recv(int tid, int tag);

static bool is_planted(const char *kind)
{
    return strcmp(getenv("CHAOS_SABOTAGE"), kind) == 0;
}

static bool strikes(const char *kind, int odds)
{
    return is_planted(kind) && random_below(odds) == 0;
}

int __wrap_pvm_send(int tid, int tag)
{
    if (strikes("double", 1000))
        __real_pvm_send(tid, tag);
    return strikes("lose", 1000) ? 0 : __real_pvm_send(tid, tag);
}

int __wrap_pvm_pkint(int *words, int count, int stride)
{
    if (strikes("damage", 1000))
        words[random_below(count)] ^= 1 << random_below(31);
    return __real_pvm_pkint(words, count, stride);
}

int __wrap_pvm_recv(int tid, int tag)
{
    if (strikes("oversleep", 10)) {
        for (;;)
            pause();
    }
    /* An exit notice is taken ahead of the messages before it. */
    int notice = is_planted("hasten") && tid == -1 ? pvm_nrecv(-1, TAG_EXIT) : 0;
    return notice ? notice : __real_pvm_recv(tid, tag);
}
