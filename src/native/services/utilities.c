/* Small routines that need no daemon. Those outside pvm3.h are ones that old programs link to. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <pvm3.h>

#include "core/error.h"
#include "core/task.h"
#include "linux.h"
#include "public.h"
#include "services/trace.h"

PUBLIC char *pvm_version(void)
{
    TRACE_ENTER(TEV_VERSION);
    TRACE_LEAVE(TRACE_STRING(VER, PVM_VER));
    return PVM_VER;
}

PUBLIC char *pvmgettmp(void)
{
    return (char *)task_temporary_folder();
}

/* An unused name in the temporary folder, for a buffer of 128 bytes. Nothing is created. */
PUBLIC char *pvmtmpnam(char *name)
{
    enum { NAME_BYTES = 128 };
    unsigned long long serial;
    if (!name || !random_bytes(&serial, sizeof serial))
        return NULL;
    int length = snprintf(name, NAME_BYTES, "%s/pvmtmp%016llx", task_temporary_folder(), serial);
    return length < NAME_BYTES ? name : NULL;
}

PUBLIC char *pvmgetrsh(void)
{
    char *shell = getenv("PVM_RSH");
    return shell && *shell ? shell : "ssh";
}

PUBLIC int pvmgetclock(struct timeval *now)
{
    return gettimeofday(now, NULL);
}

PUBLIC int pvmsleep(int seconds)
{
    struct timespec left = {.tv_sec = seconds};
    while (nanosleep(&left, &left) < 0 && errno == EINTR)
        continue;
    return 0;
}

/* `assignment` is NAME=VALUE, and becomes part of the environment. */
PUBLIC int pvmputenv(char *assignment)
{
    return putenv(assignment);
}

PUBLIC int pvmstrtoi(char *text)
{
    return (int)strtoll(text, NULL, 0);
}

/* PVM 3.4's console calls this to list the blocks of a debugging allocator. */
PUBLIC void i_dump(int how)
{
    (void)how;
    error_print("this library does not track its memory; run the program under valgrind");
}
