/* The board: memory that the daemon shares with the tasks of its host, with a place for each group.
 * src/daemon/groups/board.ts is the other side. */
#ifndef PVM_GROUPS_BOARD_H
#define PVM_GROUPS_BOARD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TALLIED_CORES = 30 };

struct board_place {
    /* Written by the daemon, before it tells anyone of the change. */
    _Atomic int32_t generation; /* of the group's membership */
    _Atomic int32_t lease;      /* under which the members may use `arrivals`; 0 for none */

    /* Written by the members; see barrier.c. */
    _Alignas(64) _Atomic uint32_t arrivals;
    _Atomic uint8_t due[2][TALLIED_CORES]; /* by round: members yet to arrive; see crowding.h */
};

/* Maps the board at the first call. False on other hosts, and on a stock daemon. */
bool board_available(void);

/* NULL if the board is not available, or `index` is no place on it. */
struct board_place *board_place(int index);

#endif
