/* Shared by the benchmark programs. Each prints its figures as lines of "NAME VALUE UNIT". */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 5 };

static inline double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

/* Every case checks the data that it moved. */
static inline void need(int holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "benchmark failed: %s\n", what);
    exit(1);
}

static inline int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static inline double median(double rounds[ROUNDS])
{
    qsort(rounds, ROUNDS, sizeof *rounds, ascending);
    return rounds[ROUNDS / 2];
}
