/* Lanes: messages between tasks on one host, through shared memory. See docs/lanes.md.
 *
 * A task has one hub, and one lane for each peer. A hub and all that comes from it belong to one
 * thread. Nothing here is global or does socket I/O: the caller carries offers and marks through
 * the daemon, and polls lane_hub_descriptor with whatever else it waits for. */
#ifndef PVM_LANE_LANE_H
#define PVM_LANE_LANE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "public.h"

struct lane_hub;
struct lane;
struct lane_block; /* shared memory of ours that holds a body */
struct lane_loan;  /* a peer's block, readable until it is released */

enum {
    LANE_OFFER_BYTES = 40,
    LANE_INLINE_BYTES = 4064, /* a longer body travels in a block */
};

/* The body of a TC_NOOP between our tasks begins with these two XDR ints. */
enum { LINK_MAGIC = 0x70766d74 };
enum { LINK_LANE_OFFER = 1, LINK_LANE_MARK = 2 };

enum lane_result {
    LANE_SENT = 0,
    LANE_SENT_UNHEARD = 1, /* the peer sleeps and could not be woken: send it an empty TC_NOOP */
    LANE_NEEDS_MARK = 2,   /* not sent: send a mark, call lane_resume, and try again */
    LANE_UNAVAILABLE = 3,  /* not sent: use the daemon */
    LANE_OVER_LIMIT = 4,   /* not sent: the peer has too much unread; refuse the send */
};

struct lane_message {
    int32_t source; /* filled in on receipt */
    int32_t tag, context, encoding, wait_id;
    uint32_t length;
    const void *body;       /* on receipt: valid until the next receive, spin or arm */
    struct lane_loan *loan; /* on receipt: if not NULL, the caller must release it */
};

/* The hub. It holds at most `max_shared` bytes of shared memory, and at most `max_queued` unread
 * by one peer. NULL if there is no shared memory to be had. */
LANE_API struct lane_hub *lane_hub_open(uint64_t max_shared, uint64_t max_queued);

/* Closes every lane. Blocks and loans stay valid until they are released. */
LANE_API void lane_hub_close(struct lane_hub *hub);

/* For a forked child: lets go of everything, blocks and loans too, writing nothing shared. */
void lane_hub_abandon(struct lane_hub *hub);

/* Gives back memory that has not been used since the last call. Call it now and then while idle;
 * true means that more may come free later. */
LANE_API bool lane_hub_tidy(struct lane_hub *hub);
bool lane_hub_has_slack(const struct lane_hub *hub);

/* Makes our side of a lane, and the offer to send to the peer. NULL if it cannot. */
LANE_API struct lane *lane_open(struct lane_hub *hub, int32_t tid, uint8_t offer[LANE_OFFER_BYTES]);

/* Takes the peer's offer. After false, the lane just stays unavailable. */
LANE_API bool lane_accept(struct lane *lane, const uint8_t offer[LANE_OFFER_BYTES]);

/* Whether both sides have accepted, and the peer has not closed. */
LANE_API bool lane_is_ready(struct lane *lane);

/* Once the peer has ended, and lane_receive_from has given all that it sent. */
LANE_API void lane_close(struct lane *lane);

/* Sending. Each returns a lane_result. A lane starts out, and after LANE_UNAVAILABLE is again,
 * diverted to the daemon. Call lane_divert if you send a message that way for your own reasons. */
LANE_API int lane_send(struct lane *lane, const struct lane_message *message, const void *body);
LANE_API int lane_send_block(struct lane *lane, const struct lane_message *message,
                             struct lane_block *block);
LANE_API void lane_divert(struct lane *lane);
LANE_API void lane_resume(struct lane *lane);

/* A body can be packed straight into a block and sent any number of times. Bytes that were sent
 * must not change; more may be added after them. */
LANE_API struct lane_block *lane_block_new(struct lane_hub *hub, uint64_t length);
LANE_API void *lane_block_data(struct lane_block *block);
LANE_API void lane_block_release(struct lane_block *block);
size_t lane_block_capacity(const struct lane_block *block);
bool lane_block_extend(struct lane_block *block, size_t length);
struct lane_block *lane_block_with_room(struct lane_hub *hub, size_t room, size_t length);

/* Receiving. Each returns 1, 0 if nothing is there, or -1 if a message cannot be mapped for want
 * of address space; it then stays. If only a long body cannot, the message comes with a NULL body.
 * lane_receive gives the earliest sent, of all lanes. */
LANE_API int lane_receive(struct lane_hub *hub, struct lane_message *message);
LANE_API int lane_receive_from(struct lane *lane, struct lane_message *message);

/* While true, peers get LANE_OVER_LIMIT. Set it when your own queue is past the limit. */
LANE_API void lane_hub_set_full(struct lane_hub *hub, bool full);

/* The peer's mark has come through the daemon. */
LANE_API void lane_mark_arrived(struct lane *lane);

LANE_API void lane_loan_release(struct lane_loan *loan);

/* A loan can move during a later receive. This keeps *body pointing at it. */
void lane_loan_follow(struct lane_loan *loan, unsigned char **body);

bool lane_hub_has_news(struct lane_hub *hub);

/* Waiting. Polls for up to `nanoseconds`; true once there is something to receive. */
LANE_API bool lane_hub_spin(struct lane_hub *hub, uint32_t nanoseconds);

/* Asks senders to make the descriptor readable, once. False if a message is already there. Call
 * it before every sleep, with `rung` true if the descriptor was readable since the last call. */
LANE_API bool lane_hub_arm(struct lane_hub *hub, bool rung);

/* The same for a wait that only one tag can end, unless that is -1, and only a message on `lane`,
 * unless `any_lane`. Other messages do not wake the task. */
bool lane_hub_arm_for(struct lane_hub *hub, bool rung, bool any_lane, const struct lane *lane,
                      int32_t tag);

/* Spares senders the system call while this task is awake. */
LANE_API void lane_hub_disarm(struct lane_hub *hub);

/* Never read or close it. */
LANE_API int lane_hub_descriptor(struct lane_hub *hub);

/* Wakes the peer if it sleeps. False if it could not be reached. */
bool lane_wake(struct lane *lane);

#endif
