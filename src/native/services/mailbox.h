/* The machine's mailbox. These report nothing, and leave the program's buffers alone. */
#ifndef PVM_SERVICES_MAILBOX_H
#define PVM_SERVICES_MAILBOX_H

#include <pvm3.h>

#include "core/message.h"

enum { MAILBOX_ANY_INDEX = -1 };

/* The start of a TM_DB request. It enrols, as the request names the caller. */
struct message *mailbox_request(int operation, const char *name, int index, int flags);

/* Each returns the index of the entry. */
int mailbox_put(const char *name, int index, int flags, struct message *entry);
int mailbox_put_int(const char *name, int index, int flags, int value);
int mailbox_get(const char *name, int index, int flags, struct message **entry);
int mailbox_remove(const char *name, int index, int flags);

/* Each returns the number of classes, in an array for the caller to free. */
int mailbox_decode_list(struct message *reply, struct pvmmboxinfo **classes);
int mailbox_list(const char *pattern, struct pvmmboxinfo **classes);

#endif
