/* This task's lanes: when they are opened, and how its messages get on and off them. */
#ifndef PVM_CORE_LANES_H
#define PVM_CORE_LANES_H

#include "core/message.h"
#include "core/peer.h"
#include "core/protocol.h"
#include "lane/lane.h"

/* Offers a lane, once, if the peer could use one. */
void lanes_offer(struct peer *peer);
void lanes_take_offer(struct peer *peer, struct message *offer);
void lanes_take_mark(struct peer *peer);

/* Gives an unanswered offer, once, about as long as the daemon would need for this many bytes. */
void lanes_await_answer(struct peer *peer, size_t length);

/* Returns 1, 0 if the message must take another path, or an error. */
int lanes_send(struct peer *peer, const struct message *message, struct envelope envelope);

/* Returns 1, 0 if nothing has come, or an error. */
int lanes_take(struct message **message);

/* Moves all that has come from one peer to the inbox. */
void lanes_drain(struct peer *peer);
void lanes_forget(struct peer *peer);

/* NULL if the body is better kept private. */
struct lane_block *lanes_new_block(size_t room, size_t length);

/* Whether another task can send to this one without a system call. */
bool lanes_are_in_use(void);

/* As lane_hub_arm and lane_hub_disarm. */
bool lanes_arm(void);
bool lanes_arm_for(int tid, int tag);
void lanes_disarm(void);

/* The doorbell may have rung without a poll to tell. */
void lanes_suspect_ring(void);

void lanes_set_full(bool full);
void lanes_tidy_if_due(int64_t now);

/* Whether an idle task should wake up now and then to give memory back. */
bool lanes_have_slack(void);

void lanes_close(bool forked);

#endif
