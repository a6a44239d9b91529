#include "services/catchout.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pvm3.h>
#include <pvmproto.h>

#include "core/error.h"
#include "core/handler.h"
#include "core/protocol.h"
#include "core/receive.h"
#include "observe/observe.h"
#include "public.h"
#include "services/sinks.h"
#include "services/trace.h"

/* A longer line is broken, so that output with no newline cannot fill the memory. */
enum { MAX_HELD_BYTES = 1 << 20 };

/* A task whose output comes here. Between hosts its Spawned record can follow its End record,
 * so it is remembered until both have come. */
struct writer {
    int tid;
    FILE *file;
    bool spawned, ended;
    char *held; /* the start of a line, kept back so that lines of different tasks do not mix */
    size_t held_length;
};

int catchout_shows_tids = 1;

static FILE *current_file;
static void *writers; /* a search tree, by tid */
static int unended_count;

static int by_tid(const void *a, const void *b)
{
    int first = ((const struct writer *)a)->tid, second = ((const struct writer *)b)->tid;
    return (first > second) - (first < second);
}

static struct writer *find_writer(int tid)
{
    struct writer **found = tfind(&(struct writer){.tid = tid}, &writers, by_tid);
    return found ? *found : NULL;
}

static void free_writer(void *writer)
{
    free(((struct writer *)writer)->held);
    free(writer);
}

static void print_line(struct writer *writer, const char *rest, size_t length)
{
    if (catchout_shows_tids)
        fprintf(writer->file, "[t%x] ", writer->tid);
    if (writer->held_length > 0)
        fwrite(writer->held, 1, writer->held_length, writer->file);
    fwrite(rest, 1, length, writer->file);
    fputc('\n', writer->file);
    writer->held_length = 0;
}

static void print_mark(const struct writer *writer, const char *mark)
{
    if (catchout_shows_tids)
        fprintf(writer->file, "[t%x] %s\n", writer->tid, mark);
}

static void hold(struct writer *writer, const char *text, size_t length)
{
    size_t total = writer->held_length + length;
    char *held = total <= MAX_HELD_BYTES ? realloc(writer->held, total) : NULL;
    if (!held) {
        print_line(writer, text, length);
        return;
    }
    memcpy(held + writer->held_length, text, length);
    writer->held = held;
    writer->held_length = total;
}

static void print_text(struct writer *writer, const char *text, size_t length)
{
    const char *end = text + length;
    for (const char *newline; (newline = memchr(text, '\n', end - text)); text = newline + 1)
        print_line(writer, text, newline - text);
    if (text < end)
        hold(writer, text, end - text);
}

static void print_data(struct writer *writer, struct message *record, int length)
{
    char *text = (size_t)length <= message_remaining(record) ? malloc(length) : NULL;
    if (text && message_get_bytes(record, text, length) >= 0)
        print_text(writer, text, length);
    free(text);
}

/* A grandchild can appear after collection is turned off; it then follows its parent. */
static struct writer *add_writer(int tid, int parent_tid)
{
    const struct writer *parent = find_writer(parent_tid);
    struct writer *writer = malloc(sizeof *writer);
    if (!writer)
        return NULL;
    *writer = (struct writer){.tid = tid, .file = current_file ?: parent ? parent->file : stderr};
    if (!tsearch(writer, &writers, by_tid)) {
        free(writer);
        return NULL;
    }
    unended_count++;
    print_mark(writer, "BEGIN");
    return writer;
}

static void end_writer(struct writer *writer)
{
    if (writer->held_length > 0)
        print_line(writer, "", 0);
    print_mark(writer, "EOF");
    writer->ended = true;
    unended_count--;
}

static void take_record(struct message *record)
{
    int tid = message_get_int(record), code = message_get_int(record);
    int parent = code < 0 ? message_get_int(record) : 0;
    struct writer *writer = message_error(record) ? NULL : find_writer(tid) ?: add_writer(tid, parent);
    if (!writer)
        return;
    writer->spawned |= code == TO_SPAWN;
    if (!writer->ended) {
        if (code == TO_EOF)
            end_writer(writer);
        else if (code > 0)
            print_data(writer, record, code);
        fflush(writer->file);
    }
    if (writer->spawned && writer->ended) {
        tdelete(writer, &writers, by_tid);
        free_writer(writer);
    }
}

static bool all_have_ended(void *unused)
{
    (void)unused;
    return unended_count == 0;
}

static void await_writers(void)
{
    if (!current_file)
        return;
    observe_await((struct awaited){.kind = AWAIT_OUTPUT});
    wait_until(all_have_ended, NULL, FOREVER);
    observe_await_end();
}

static void forget_writers(void)
{
    tdestroy(writers, free_writer);
    writers = NULL;
    current_file = NULL;
    unended_count = 0;
}

TASK_HOOKS(.leaving = await_writers, .left = forget_writers)

PUBLIC int pvm_catchout(FILE *file)
{
    TRACE_ENTER(TEV_CATCHOUT, TRACE_ADDRESS(FP, file));
    int status = task_enrol();
    if (status < 0)
        return reported(__func__, TRACE_RETURN(status));
    if (file)
        control_handle(TC_OUTPUT, take_record);
    *child_sink(SINK_OUTPUT) =
        file ? (struct sink){task.tid, CONTEXT_CONTROL, TC_OUTPUT} : task.output;
    current_file = file;
    return TRACE_RETURN(PvmOk);
}
