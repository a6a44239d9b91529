/* Trace events for calls of public routines.
 *
 *     TRACE_ENTER(TEV_SEND, TRACE_INT(DST, tid), TRACE_INT(MC, tag));
 *     int status = send_current(tid, tag);
 *     return TRACE_RETURN(status);
 *
 * With tracing off this costs one predictable branch, and no field is evaluated. Every
 * TRACE_ENTER must reach exactly one TRACE_RETURN or TRACE_LEAVE in its scope: calls made
 * between the two count as the library's own, and are not reported. */
#ifndef PVM_SERVICES_TRACE_H
#define PVM_SERVICES_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/time.h>

#include <pvmtev.h>

/* One argument or result of a call. A field of type TEV_DATA_NULL ends a list. */
struct trace_field {
    int id;
    int type;
    long number; /* the value, or an array's length */
    const void *data;
};

/* NAME is the suffix of a TEV_DID_ constant. */
#define TRACE_INT(NAME, value) {TEV_DID_##NAME, TEV_DATA_INT, (value), NULL}
#define TRACE_ADDRESS(NAME, pointer) {TEV_DID_##NAME, TEV_DATA_LONG, (long)(pointer), NULL}
#define TRACE_STRING(NAME, text) {TEV_DID_##NAME, TEV_DATA_STRING, 0, (text)}
#define TRACE_INTS(NAME, values, count) \
    {TEV_DID_##NAME, TEV_DATA_INT | TEV_DATA_ARRAY, (count), (values)}
#define TRACE_STRINGS(NAME, texts, count) \
    {TEV_DID_##NAME, TEV_DATA_STRING | TEV_DATA_ARRAY, (count), (texts)}

#define TRACE_FIELDS(...) ((const struct trace_field[]){__VA_ARGS__ __VA_OPT__(, ){0}})

/* Reports entry to a routine, with its arguments. */
#define TRACE_ENTER(event, ...)                      \
    const bool traced_call = __builtin_expect(trace_armed, 0) && \
                             trace_enter((event), TRACE_FIELDS(__VA_ARGS__))

/* Reports the return, with exactly these fields. */
#define TRACE_LEAVE(...) \
    (__builtin_expect(traced_call, 0) ? trace_leave(TRACE_FIELDS(__VA_ARGS__)) : (void)0)

/* Reports the return with its result code and any further fields, and yields the code. */
#define TRACE_RETURN(result, ...)                                          \
    __extension__({                                                        \
        const int traced_result = (result);                                \
        TRACE_LEAVE(TRACE_INT(CC, traced_result) __VA_OPT__(, ) __VA_ARGS__); \
        traced_result;                                                     \
    })

extern bool trace_armed;

/* Returns false for a call nested in another, which then reports no return. */
__attribute__((cold)) bool trace_enter(int event, const struct trace_field *fields);
__attribute__((cold)) void trace_leave(const struct trace_field *fields);

/* The call being traced, set aside while the program's own code runs inside it. */
struct trace_call {
    bool open;
    int event;
    long long entered_at;
};

/* Calls made by a message handler are the program's, so they are reported. */
struct trace_call trace_suspend(void);
void trace_resume(struct trace_call call);

#endif
