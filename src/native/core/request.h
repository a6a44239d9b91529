/* Requests to the daemon. Each enrols if need be and frees `body`, which is XDR.
 *
 *     struct message *body = request_new(), *reply;
 *     message_put_int(body, tid);
 *     int status = request(TM_PSTAT, body, &reply);
 *     if (status < 0)
 *         return reported("pvm_pstat", status);
 *     status = message_get_int(reply);
 *     return reported("pvm_pstat", reply_finish(reply, status));
 *
 * While a resource manager is registered, the seven requests that it takes over go to it under
 * their SM_ tags; callers always give the TM_ tag. */
#ifndef PVM_CORE_REQUEST_H
#define PVM_CORE_REQUEST_H

#include "core/message.h"

struct message *request_new(void);

/* Waits for the reply, which the caller frees; `reply` may be NULL to discard it. Returns 0, the
 * body's error, or PvmSysErr; on failure *reply is NULL. */
int request(int tag, struct message *body, struct message **reply);

/* For a reply that is one int: returns that int, or the failure. */
int request_int(int tag, struct message *body);

/* For a request that has no reply. */
int request_post(int tag, struct message *body);

/* Counts those requests. */
extern unsigned requests_posted;

/* For core/: takes an arriving message if a request is waiting for it. */
bool request_claim(struct message *message);

/* For core/: as request, in any state of enrolment and with a time limit (then PvmSysErr). */
int request_within(int tag, struct message *body, struct message **reply, int64_t timeout);

/* Frees the reply. Returns `result`, unless the reply was too short for what was read. */
int reply_finish(struct message *reply, int result);

#endif
