#include "ledger.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct ledger *ledger;
static uint64_t random_state;

void ledger_open(const char *path)
{
    int file = open(path, O_RDWR | O_CREAT, 0600);
    if (file < 0 || ftruncate(file, sizeof *ledger) < 0 ||
        (ledger = mmap(NULL, sizeof *ledger, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)) ==
            MAP_FAILED) {
        perror(path);
        _exit(2);
    }
    madvise(ledger, sizeof *ledger, MADV_RANDOM); /* most of it is never touched */
    close(file);
}

void fault(const char *format, ...)
{
    char text[sizeof ledger->fault];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!atomic_exchange(&ledger->faulted, true)) {
        snprintf(ledger->fault, sizeof ledger->fault, "%s", text);
        ledger->fault_written = true;
    }
    exit(1);
}

void seed_random(int stream)
{
    random_state = (uint64_t)ledger->seed << 32 | (uint32_t)stream;
}

/* SplitMix64. */
int random_below(int limit)
{
    uint64_t bits = random_state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return (bits ^ bits >> 31) % limit;
}
