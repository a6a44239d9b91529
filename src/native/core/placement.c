#include "core/placement.h"

#include "core/task.h"
#include "linux.h"

enum {
    MIN_STREAK = 32,
    FIRST_PAUSE_NANOSECONDS = 1000000,
    MAX_PAUSE_NANOSECONDS = 128000000,
};

static unsigned streak;
static int64_t moved_at, pause_length = FIRST_PAUSE_NANOSECONDS;

/* The streak differs from task to task, or both would move at once. With more tasks than cores a
 * move cannot help, so the pause grows while the need comes straight back. */
void placement_note_yield(bool paired, int64_t now)
{
    streak = paired ? streak + 1 : 0;
    if (streak < MIN_STREAK + (unsigned)task.tid % 7 * 8 || now - moved_at < pause_length)
        return;
    if (now - moved_at > 2 * pause_length)
        pause_length = FIRST_PAUSE_NANOSECONDS;
    else if (pause_length < MAX_PAUSE_NANOSECONDS)
        pause_length *= 2;
    streak = 0;
    moved_at = now;
    move_to_another_core();
}
