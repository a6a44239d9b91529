/* How a barrier's members share the host's cores. With more members than cores, a barrier costs one
 * context switch for each member on the fullest core; the aim is to make no others. The tallies on
 * the board are only hints: a wrong one costs time, and nothing else. */
#ifndef PVM_GROUPS_CROWDING_H
#define PVM_GROUPS_CROWDING_H

#include "groups/board.h"

enum { NO_CORE = -1 };

/* Counts this task as arrived in `round` (0 or 1), and as due in the next. *core is where it was
 * last counted, at first NO_CORE. */
void crowding_arrive(struct board_place *place, int round, int *core);

/* Polls for a short time, giving the core to members that need it. Returns whether `done` held. */
bool crowding_poll(const struct board_place *place, int round, int core, bool (*done)(void *),
                   void *argument);

/* For the last to arrive, before it releases the others: a much emptier core than its own, or
 * NO_CORE. */
int crowding_better_core(const struct board_place *place, int round, int core);

#endif
