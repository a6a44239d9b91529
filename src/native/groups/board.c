#include "groups/board.h"

#include <sys/mman.h>
#include <unistd.h>

#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"
#include "groups/server.h"
#include "linux.h"

enum { PLACES = 8192, BOARD_BYTES = PLACES * sizeof(struct board_place) };

_Static_assert(sizeof(struct board_place) == 128, "the daemon writes at fixed offsets");

static struct board_place *board;
static bool sought;

/* The mapping stays: a barrier may be looking at it when the daemon is lost. */
static void forget_board(void)
{
    sought = false;
}

TASK_HOOKS(.left = forget_board)

static struct board_place *map_board(void)
{
    struct message *reply;
    struct shared_name name = {.pid = group_ask(GROUP_BOARD, NULL, NULL, 0, &reply)};
    if (name.pid < 0)
        return NULL;
    name.descriptor = message_get_int(reply);
    name.inode = (uint64_t)(uint32_t)message_get_int(reply) << 32;
    name.inode |= (uint32_t)message_get_int(reply);
    int stamp = message_get_int(reply);
    int descriptor = reply_finish(reply, 0) < 0 ? -1 : shared_open(&name);
    if (descriptor < 0)
        return NULL;
    struct board_place *places = shared_map(descriptor, 0, BOARD_BYTES);
    close(descriptor);
    if (!places || places[0].generation == stamp)
        return places;
    munmap(places, BOARD_BYTES);
    return NULL;
}

bool board_available(void)
{
    if (!sought) {
        sought = true;
        if (board)
            munmap(board, BOARD_BYTES);
        board = NULL;
        if (group_server.extended && tid_host(group_server.tid) == tid_host(task.tid))
            board = map_board();
    }
    return board != NULL;
}

struct board_place *board_place(int index)
{
    return index > 0 && index < PLACES && board_available() ? &board[index] : NULL;
}
