/* The hooks through which an observer sees this task. src/api/observation.ts is the other side.
 * While nobody observes, each costs one branch. */
#ifndef PVM_OBSERVE_OBSERVE_H
#define PVM_OBSERVE_OBSERVE_H

#include "core/message.h"
#include "core/protocol.h"

/* bench/observation.ts builds a library without the hooks, to measure them against. */
#ifdef WITHOUT_OBSERVERS
#define HAS_HOOKS 0
#else
#define HAS_HOOKS 1
#endif

#define RARELY(condition) __builtin_expect(HAS_HOOKS && (condition), 0)
#define OUT_OF_LINE __attribute__((noinline, cold))

enum { LIBRARY_NATIVE = 1 };
enum { ADVICE_OBSERVE = 4, ADVICE_SURVEY };
enum { OBSERVE_EVENTS = 1, OBSERVE_TYPES = 2 };

/* The bits of the daemon's latest order. */
extern unsigned observing;

/* Reads an order from where `message` has got to. */
void observe_take_order(struct message *message);

/* Messages. A send's serial number travels in the wait id, if the program has left that 0. */

/* Records a send to each of `tids`, and gives `ready` its stamp until observe_sent. `packed` is the
 * buffer that the program filled, which differs for PvmDataInPlace. */
void observe_sending(const struct message *packed, struct message *ready, const int *tids,
                     int count, struct envelope envelope);
void observe_sent(struct message *ready);

void observe_take_stamp(struct message *message);
void observe_record_receive(const struct message *message);

static inline void observe_arrived(struct message *message)
{
    if (RARELY(message->wait_id))
        observe_take_stamp(message);
}

static inline void observe_received(const struct message *message)
{
    if (RARELY(observing))
        observe_record_receive(message);
}

/* Types. Each call tells what the bytes from `start` to `end` were packed or unpacked as. */

static inline bool observing_types(void)
{
    return RARELY(observing & OBSERVE_TYPES);
}

void observe_packed(struct message *message, int type, size_t start, size_t end);
void observe_unpacked(const struct message *message, int type, size_t start, size_t end);

/* Waits. What the program waits for is always noted, since an observer may come in the middle. */

enum awaited_kind {
    AWAIT_NOTHING,
    AWAIT_MESSAGE,
    AWAIT_BARRIER,
    AWAIT_FREEZE,
    AWAIT_COLLECTIVE,
    AWAIT_MAILBOX,
    AWAIT_OUTPUT,
};

struct awaited {
    enum awaited_kind kind;
    int from, tag;
    int number;       /* a message's context, or a meeting's count */
    const char *name; /* of the group or the mailbox entry */
    bool timed;

    bool recorded;
    unsigned identity; /* given by the first survey that finds this wait */
};

extern struct awaited awaited;

void observe_record_wait(void);
void observe_record_wait_end(void);

static inline void observe_await(struct awaited what)
{
    if (HAS_HOOKS)
        awaited = what;
}

/* What is awaited has not come yet. */
static inline void observe_idle(void)
{
    if (RARELY(observing))
        observe_record_wait();
}

static inline void observe_await_end(void)
{
    if (RARELY(awaited.recorded))
        observe_record_wait_end();
    awaited.kind = AWAIT_NOTHING;
}

/* The program's own code is about to run inside a wait. Give the result to observe_await after it. */
struct awaited observe_interrupt(void);

/* Surveys. The daemon asks what the task is stuck on, and it answers when it next falls asleep. */

extern bool survey_is_pending;
void observe_answer_survey(void);

#endif
