/* The referee runs inside each player. It chooses the player's next PVM call and checks the result,
 * but makes no such call itself: the player does, in its own language. */
#ifndef CHAOS_REFEREE_H
#define CHAOS_REFEREE_H

#include "ledger.h"

enum action { SEND, MULTICAST, RECEIVE, WATCH, SET_ROUTE, FORK, EXIT, END };

/* player.f90 and player.ts see this as an array of ints. */
struct move {
    int action;
    int tag;
    int option; /* an encoding, a route option, or microseconds to wait (-1 for ever) */
    int length; /* of a message, in words */
    int count, tids[MAX_SEATS];
};

/* Takes the ledger and the life from the environment. Returns the life's traits. */
int referee_join(void);

void referee_next(struct move *move, int *words);

/* The result of any move but a receive that gave a message. */
void referee_done(int status);
void referee_received(int source, int tag, int bytes, const int *words);

/* letters.c: the contents of messages. */
int letter_write(int from, const int *recipients, int count, int *words);
void letter_check(int to, int source, int bytes, const int *words);
void notice_check(int to, int tid);

/* disturb.c */
void start_interruptions(void);
void signal_self_soon(int number);

/* True in a child that is to call pvm_exit. */
bool fork_a_child(bool may_call_pvm);

/* Notes in the ledger which paths this process has open. */
void survey_paths(void);

#endif
