/* Each test program is a list of scenarios, chosen by its first argument. A scenario prints
 * nothing unless a check fails. Children are scenarios of the same program. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <pvm3.h>

enum { EXIT_NOTICE = 999 };

static char *program;
static int failures;

#define EXPECT(actual, expected) expect(__LINE__, #actual, (actual), (expected))
#define EXPECT_TEXT(actual, expected) expect_text(__LINE__, (actual), (expected))

static inline void expect(int line, const char *text, long actual, long expected)
{
    if (actual != expected)
        failures += printf("line %d: %s is %ld, not %ld\n", line, text, actual, expected) > 0;
}

static inline void expect_text(int line, const char *actual, const char *expected)
{
    if (strcmp(actual, expected) != 0)
        failures += printf("line %d: \"%s\" is not \"%s\"\n", line, actual, expected) > 0;
}

static inline int next_int(void)
{
    int value, status = pvm_upkint(&value, 1, 1);
    return status < 0 ? status : value;
}

static inline void send_int(int tid, int tag, int value)
{
    pvm_initsend(PvmDataDefault);
    pvm_pkint(&value, 1, 1);
    pvm_send(tid, tag);
}

static inline int receive_int(int tid, int tag)
{
    pvm_recv(tid, tag);
    return next_int();
}

static inline int spawn_scenario(char *name)
{
    int tid = 0;
    pvm_spawn(program, (char *[]){name, NULL}, PvmTaskDefault, "", 1, &tid);
    return tid;
}

static inline void await_exit(int tid)
{
    pvm_notify(PvmTaskExit, EXIT_NOTICE, 1, &tid);
    pvm_recv(-1, EXIT_NOTICE);
}

struct scenario {
    const char *name;
    void (*run)(void);
};

#define SCENARIO(name) \
    {                  \
#name, name    \
    }
#define SCENARIOS(...)                                                    \
    int main(int argc, char **argv)                                       \
    {                                                                     \
        const struct scenario all[] = {__VA_ARGS__};                      \
        program = argv[0];                                                \
        for (size_t i = 0; argc > 1 && i < sizeof all / sizeof *all; i++) \
            if (strcmp(all[i].name, argv[1]) == 0)                        \
                return all[i].run(), failures > 0;                        \
        return 2;                                                         \
    }
