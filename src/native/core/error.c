#include "core/error.h"

#include <pvm3.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/task.h"
#include "public.h"

enum { AUTO_ERROR_EXIT = 2, AUTO_ERROR_ABORT = 3, LINE_BYTES = 1024 };

extern char *pvm_errlist[];
extern int pvm_nerr;

PUBLIC int pvm_errno;

static struct {
    int code;
    char text[LINE_BYTES / 2];
} cause;

int error_because(int code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    cause.code = code;
    return code;
}

void error_print(const char *format, ...)
{
    char line[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (task.tid > 0)
        fprintf(stderr, "libpvm [t%x]: %s\n", task.tid, line);
    else
        fprintf(stderr, "libpvm [pid%d]: %s\n", (int)getpid(), line);
}

PUBLIC int lpvmerr(char *what, int code)
{
    bool explained = cause.code == code;
    cause.code = 0;
    pvm_errno = code;
    if (!task.auto_error)
        return code;

    error_print("%s(): %s%s%s", what ? what : "",
                code <= 0 && code > -pvm_nerr ? pvm_errlist[-code] : "Unknown error",
                explained ? ": " : "", explained ? cause.text : "");
    if (task.auto_error == AUTO_ERROR_ABORT)
        abort();
    if (task.auto_error == AUTO_ERROR_EXIT) {
        pvm_exit();
        exit(EXIT_FAILURE);
    }
    return code;
}
