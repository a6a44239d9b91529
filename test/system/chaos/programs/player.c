/* The C player, for our library and for stock's. */
#include <pvm3.h>

#include "referee.h"

static int words[MAX_WORDS];

static int send(struct move *move)
{
    int status = pvm_initsend(move->option);
    if (status < 0 || (status = pvm_pkint(words, move->length, 1)) < 0)
        return status;
    return move->action == SEND ? pvm_send(move->tids[0], move->tag)
                                : pvm_mcast(move->tids, move->count, move->tag);
}

static void receive(const struct move *move)
{
    int bytes, tag, source = move->tids[0];
    int status = move->option < 0 ? pvm_recv(source, move->tag)
                 : move->option == 0
                     ? pvm_nrecv(source, move->tag)
                     : pvm_trecv(source, move->tag, &(struct timeval){0, move->option});
    if (status <= 0 || (status = pvm_bufinfo(status, &bytes, &tag, &source)) < 0 ||
        (status = pvm_upkint(words, bytes / 4, 1)) < 0)
        referee_done(status);
    else
        referee_received(source, tag, bytes, words);
}

int main(void)
{
    struct move move;
    referee_join();
    pvm_mytid();
    for (;;) {
        referee_next(&move, words);
        switch (move.action) {
        case SEND:
        case MULTICAST:
            referee_done(send(&move));
            break;
        case RECEIVE:
            receive(&move);
            break;
        case WATCH:
            referee_done(pvm_notify(PvmTaskExit, move.tag, move.count, move.tids));
            break;
        case SET_ROUTE:
            referee_done(pvm_setopt(PvmRoute, move.option));
            break;
        case EXIT:
            return pvm_exit();
        case END:
            return 0;
        }
    }
}
