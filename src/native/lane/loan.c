/* Long bodies are not copied: the sender lends a block, and the reader unpacks straight from it.
 * The reader gives it back by pushing the loan's receipt on a stack in the sender's segment. */
#include <stdlib.h>

#include "lane/hub.h"

enum { RECEIPTS_PER_BLOCK = 512 };

struct lane_loan {
    struct lane *lane;
    uint64_t block, receipt;
    uint32_t length, number;
    unsigned char **follower;
    struct lane_loan *next, **link;
};

struct lane_block *lane_block_with_room(struct lane_hub *hub, size_t room, size_t length)
{
    loans_collect(hub);
    struct lane_block *block = hub_allocate(hub, room, length);
    if (block) {
        block->users = 1;
        hub->holds++;
    }
    return block;
}

LANE_API struct lane_block *lane_block_new(struct lane_hub *hub, uint64_t length)
{
    return length > INT32_MAX ? NULL : lane_block_with_room(hub, length ? length : 1, length);
}

LANE_API void *lane_block_data(struct lane_block *block)
{
    return block->data;
}

size_t lane_block_capacity(const struct lane_block *block)
{
    return block->committed;
}

bool lane_block_extend(struct lane_block *block, size_t length)
{
    return heap_extend(&block->hub->heap, block, length);
}

/* The sender may be computing when the reader finishes, so the reader frees a huge block's pages.
 */
static void mark_last_loan(struct lane_block *block)
{
    struct lane_hub *hub = block->hub;
    for (uint32_t i = 0; i < hub->lending_count; i++) {
        if (hub->lendings[i].lane && hub->lendings[i].block == block)
            atomic_store(&hub->lendings[i].receipt->is_last, 1);
    }
}

static void drop_user(struct lane_block *block)
{
    if (--block->users == 0)
        heap_give(&block->hub->heap, block);
}

LANE_API void lane_block_release(struct lane_block *block)
{
    struct lane_hub *hub = block->hub;
    if (!hub->abandoned) {
        if (block->committed >= HEAP_HUGE_BYTES) {
            loans_collect(hub);
            if (block->users == 2)
                mark_last_loan(block);
        }
        drop_user(block);
    }
    hub_drop_hold(hub);
}

static bool add_lendings(struct lane_hub *hub)
{
    const size_t bytes = RECEIPTS_PER_BLOCK * sizeof(struct receipt);
    struct lending *grown =
        realloc(hub->lendings, (hub->lending_count + RECEIPTS_PER_BLOCK) * sizeof *grown);
    if (!grown)
        return false;
    hub->lendings = grown;
    struct lane_block *receipts = hub_allocate(hub, bytes, bytes);
    if (!receipts)
        return false;
    hub->steady_bytes += receipts->committed;
    for (unsigned i = 0; i < RECEIPTS_PER_BLOCK; i++) {
        grown[hub->lending_count] = (struct lending){
            .receipt = (struct receipt *)receipts->data + i,
            .receipt_offset = receipts->offset + i * sizeof(struct receipt),
            .next_free = hub->free_lending,
        };
        hub->free_lending = ++hub->lending_count;
    }
    return true;
}

/* Returns the loan's number, or 0. */
uint32_t loan_grant(struct lane *lane, struct lane_block *block)
{
    struct lane_hub *hub = lane->hub;
    if (!hub->free_lending)
        loans_collect(hub);
    if (!hub->free_lending && !add_lendings(hub))
        return 0;
    uint32_t number = hub->free_lending;
    struct lending *lending = &hub->lendings[number - 1];
    hub->free_lending = lending->next_free;
    lending->lane = lane;
    lending->block = block;
    atomic_store_explicit(&lending->receipt->is_last, 0, memory_order_relaxed);
    block->users++;
    lane->out.loans++;
    return number;
}

static void end_lending(struct lane_hub *hub, uint32_t number)
{
    struct lending *lending = &hub->lendings[number - 1];
    lending->lane->out.loans--;
    lending->lane = NULL;
    lending->next_free = hub->free_lending;
    hub->free_lending = number;
    drop_user(lending->block);
}

void loans_collect(struct lane_hub *hub)
{
    _Atomic uint32_t *returned = &hub->own->header.returned;
    if (!atomic_load_explicit(returned, memory_order_relaxed))
        return;
    uint32_t number = atomic_exchange(returned, 0);
    while (number && number <= hub->lending_count && hub->lendings[number - 1].lane) {
        uint32_t next = atomic_load(&hub->lendings[number - 1].receipt->next);
        end_lending(hub, number);
        number = next;
    }
}

/* For a peer that has died. Its receipts must be off the stack before they are used again. */
void loans_revoke(struct lane *lane)
{
    struct lane_hub *hub = lane->hub;
    loans_collect(hub);
    for (uint32_t i = 0; lane->out.loans && i < hub->lending_count; i++) {
        if (hub->lendings[i].lane == lane)
            end_lending(hub, i + 1);
    }
}

static void give_back(const struct lane_loan *loan)
{
    struct receipt *receipt = peer_at(loan->lane, loan->receipt);
    _Atomic uint32_t *returned = &loan->lane->peer->header.returned;
    if (loan->length >= HEAP_HUGE_BYTES && atomic_load(&receipt->is_last))
        shared_discard(peer_at(loan->lane, loan->block), loan->length);
    uint32_t top = 0;
    do
        atomic_store_explicit(&receipt->next, top, memory_order_relaxed);
    while (!atomic_compare_exchange_weak(returned, &top, loan->number));
}

/* NULL if there is no room for the block. It is then given back unread, if that can be done. */
struct lane_loan *loan_borrow(struct lane *lane, const struct record *record)
{
    struct lane_loan terms = {
        .lane = lane,
        .block = record->loan.block,
        .receipt = record->loan.receipt,
        .length = record->length,
        .number = record->loan.number,
        .next = lane->in.loans,
        .link = &lane->in.loans,
    };
    if (!lane_map_through(lane, terms.receipt + sizeof(struct receipt)))
        return NULL;
    struct lane_loan *loan =
        lane_map_through(lane, terms.block + terms.length) ? malloc(sizeof *loan) : NULL;
    if (!loan) {
        terms.length = 0; /* none of it is mapped to discard */
        give_back(&terms);
        return NULL;
    }
    *loan = terms;
    if (loan->next)
        loan->next->link = &loan->next;
    lane->hub->holds++;
    return lane->in.loans = loan;
}

void lane_loan_follow(struct lane_loan *loan, unsigned char **body)
{
    loan->follower = body;
}

void loans_rebase(struct lane *lane)
{
    for (struct lane_loan *loan = lane->in.loans; loan; loan = loan->next) {
        if (loan->follower)
            *loan->follower = peer_at(lane, loan->block);
    }
}

LANE_API void lane_loan_release(struct lane_loan *loan)
{
    struct lane *lane = loan->lane;
    struct lane_hub *hub = lane->hub;
    if (!hub->abandoned)
        give_back(loan);
    if ((*loan->link = loan->next))
        loan->next->link = loan->link;
    free(loan);
    if ((lane->departed || hub->closed) && !lane->in.loans)
        lane_finish_departure(lane);
    hub_drop_hold(hub);
}
