/* How a public routine fails. Internal functions only return codes; the routine reports once. */
#ifndef PVM_CORE_ERROR_H
#define PVM_CORE_ERROR_H

extern int pvm_errno;

/* Sets pvm_errno, prints, exits or aborts as PvmAutoErr says, and returns `code`. */
__attribute__((cold)) int lpvmerr(char *what, int code);

/* Passes a result through, reporting it if it is an error. */
static inline int reported(const char *routine, int result)
{
    return __builtin_expect(result < 0, 0) ? lpvmerr((char *)routine, result) : result;
}

/* Gives the cause, or the fix, to print with the next report of `code`. Returns `code`. */
__attribute__((cold, format(printf, 2, 3))) int error_because(int code, const char *format, ...);

/* Prints one line on stderr, after the task's name. */
__attribute__((cold, format(printf, 1, 2))) void error_print(const char *format, ...);

#endif
