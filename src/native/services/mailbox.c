#include "services/mailbox.h"

#include <stdlib.h>

#include <pvmproto.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/protocol.h"
#include "core/request.h"
#include "core/task.h"
#include "observe/observe.h"
#include "public.h"
#include "services/table.h"
#include "services/trace.h"

enum { SMALLEST_CLASS_RECORD = 2 * 4, ENTRY_RECORD = 3 * 4 };

struct message *mailbox_request(int operation, const char *name, int index, int flags)
{
    int status = task_enrol();
    struct message *body = request_new();
    message_put_ints(body, (int[]){operation, task.tid}, 2);
    message_put_string(body, name);
    message_put_ints(body, (int[]){index, flags}, 2);
    if (body && status < 0)
        body->error = status;
    return body;
}

int mailbox_put(const char *name, int index, int flags, struct message *entry)
{
    int status = message_error(entry);
    if (status < 0)
        return status;
    struct message *body = mailbox_request(TMDB_PUT, name, index, flags);
    /* Readers learn who packed the entry from pvm_bufinfo. */
    int source = entry->source;
    entry->source = source ?: task.tid;
    message_put_message(body, entry);
    entry->source = source;
    return request_int(TM_DB, body);
}

int mailbox_put_int(const char *name, int index, int flags, int value)
{
    struct message *entry = message_new(ENCODING_XDR);
    message_put_int(entry, value);
    index = mailbox_put(name, index, flags, entry);
    message_free(entry);
    return index;
}

int mailbox_get(const char *name, int index, int flags, struct message **entry)
{
    struct message *reply;
    *entry = NULL;
    struct message *body = mailbox_request(TMDB_GET, name, index, flags);
    if (flags & PvmMboxWaitForInfo)
        observe_await((struct awaited){.kind = AWAIT_MAILBOX, .name = name});
    int status = request(TM_DB, body, &reply);
    observe_await_end();
    if (status < 0)
        return status;
    index = message_get_int(reply);
    if (index >= 0)
        *entry = message_get_message(reply);
    return reply_finish(reply, index);
}

int mailbox_remove(const char *name, int index, int flags)
{
    return request_int(TM_DB, mailbox_request(TMDB_REMOVE, name, index, flags));
}

static void decode_class(struct table *table, struct message *reply, struct pvmmboxinfo *class)
{
    class->mi_name = table_get_string(table, reply);
    int count = class->mi_nentries = message_get_count(reply, ENTRY_RECORD);
    class->mi_indices = table_ints(table, count);
    class->mi_owners = table_ints(table, count);
    class->mi_flags = table_ints(table, count);
    for (int i = 0; i < count; i++) {
        class->mi_indices[i] = message_get_int(reply);
        class->mi_owners[i] = message_get_int(reply);
        class->mi_flags[i] = message_get_int(reply);
    }
}

int mailbox_decode_list(struct message *reply, struct pvmmboxinfo **classes)
{
    int status = message_get_int(reply);
    int count = status < 0 ? 0 : message_get_count(reply, SMALLEST_CLASS_RECORD);
    struct table table = table_new(reply, count, sizeof **classes);
    for (int i = 0; table.rows && i < count; i++)
        decode_class(&table, reply, (struct pvmmboxinfo *)table.rows + i);
    count = table_finish(&table, reply, status < 0 ? status : count);
    *classes = table.rows;
    return count;
}

int mailbox_list(const char *pattern, struct pvmmboxinfo **classes)
{
    struct message *reply;
    *classes = NULL;
    int status = request(TM_DB, mailbox_request(TMDB_NAMES, pattern, 0, 0), &reply);
    return status < 0 ? status : mailbox_decode_list(reply, classes);
}

/* A missing or taken entry is an answer that programs poll for, so PvmAutoErr passes it over. */
static int answered(const char *routine, int result)
{
    if (result == PvmNotFound || result == PvmDenied || result == PvmExists)
        return pvm_errno = result;
    return reported(routine, result);
}

static bool is_key(const char *name, int index, int lowest_index)
{
    return name && *name && index >= lowest_index;
}

static int put_buffer(const char *name, int id, int flags)
{
    struct message *entry;
    int status = id == 0 ? PvmNoSuchBuf : buffer_find(id, &entry);
    return status < 0 ? status : mailbox_put(name, MAILBOX_ANY_INDEX, flags, entry);
}

PUBLIC int pvm_putinfo(char *name, int bufid, int flags)
{
    TRACE_ENTER(TEV_PUTINFO, TRACE_STRING(CN, name), TRACE_INT(CI, MAILBOX_ANY_INDEX),
                TRACE_INT(CF, flags), TRACE_INT(CD, bufid));
    int index = is_key(name, 0, 0) ? put_buffer(name, bufid, flags) : PvmBadParam;
    return answered(__func__, TRACE_RETURN(index));
}

PUBLIC int pvm_recvinfo(char *name, int index, int flags)
{
    TRACE_ENTER(TEV_GETINFO, TRACE_STRING(CN, name), TRACE_INT(CI, index), TRACE_INT(CF, flags));
    struct message *entry;
    int result = is_key(name, index, 0) ? mailbox_get(name, index, flags, &entry) : PvmBadParam;
    if (result >= 0)
        result = buffer_make_received(entry);
    return answered(__func__, TRACE_RETURN(result, TRACE_INT(CR, result)));
}

PUBLIC int pvm_delinfo(char *name, int index, int flags)
{
    TRACE_ENTER(TEV_DELINFO, TRACE_STRING(CN, name), TRACE_INT(CI, index), TRACE_INT(CF, flags));
    int result = is_key(name, index, 0) ? mailbox_remove(name, index, flags) : PvmBadParam;
    return answered(__func__, TRACE_RETURN(result));
}

PUBLIC int pvm_getmboxinfo(char *pattern, int *nclasses, struct pvmmboxinfo **classes)
{
    static struct pvmmboxinfo *lent;
    TRACE_ENTER(TEV_GETMBOXINFO, TRACE_STRING(CN, pattern));
    struct pvmmboxinfo *found;
    int count = mailbox_list(pattern ?: "", &found);
    if (count < 0)
        return reported(__func__, TRACE_RETURN(count));
    free(lent);
    lent = found;
    if (nclasses)
        *nclasses = count;
    if (classes)
        *classes = found;
    return TRACE_RETURN(PvmOk);
}

/* PVM 3.3's database held ints, which stayed when their owner ended. */

PUBLIC int pvm_insert(char *name, int index, int data)
{
    TRACE_ENTER(TEV_INSERT, TRACE_STRING(CN, name), TRACE_INT(CI, index), TRACE_INT(CD, data));
    int flags = PvmMboxPersistent | PvmMboxMultiInstance, result = PvmBadParam;
    if (is_key(name, index, MAILBOX_ANY_INDEX))
        result = mailbox_put_int(name, index, flags, data);
    return answered(__func__, TRACE_RETURN(result));
}

static int look_up(const char *name, int index, int *data)
{
    struct message *entry;
    if (index == MAILBOX_ANY_INDEX)
        index = mailbox_get(name, 0, PvmMboxFirstAvail, &entry);
    else
        index = mailbox_get(name, index, PvmMboxDefault, &entry);
    if (index < 0)
        return index;
    int status = data ? message_get_ints(entry, data, 1) : PvmOk;
    message_free(entry);
    return status < 0 ? status : index;
}

PUBLIC int pvm_lookup(char *name, int index, int *data)
{
    TRACE_ENTER(TEV_LOOKUP, TRACE_STRING(CN, name), TRACE_INT(CI, index));
    int result = is_key(name, index, MAILBOX_ANY_INDEX) ? look_up(name, index, data) : PvmBadParam;
    return answered(__func__, TRACE_RETURN(result));
}

PUBLIC int pvm_delete(char *name, int index)
{
    TRACE_ENTER(TEV_DELETE, TRACE_STRING(CN, name), TRACE_INT(CI, index));
    int result = is_key(name, index, 0) ? mailbox_remove(name, index, PvmMboxDefault) : PvmBadParam;
    return answered(__func__, TRACE_RETURN(result < 0 ? result : PvmOk));
}
