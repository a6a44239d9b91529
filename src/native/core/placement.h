/* Two tasks that answer each other on one core pay a context switch for every message, ten times
 * the cost of a lane. The kernel puts them together when one wakes the other, and sees no reason
 * to part them while anything else is running. So one of them moves. */
#ifndef PVM_CORE_PLACEMENT_H
#define PVM_CORE_PLACEMENT_H

#include <stdbool.h>
#include <stdint.h>

/* `paired` says that the yield let exactly one other task run, and only briefly. */
void placement_note_yield(bool paired, int64_t now);

#endif
