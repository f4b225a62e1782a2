#include "shares.h"

#include "account/owners/listed.h"
#include "account/owners/sizes.h"
#include "account/rules/descriptors.h"
#include "account/rules/no_map.h"
#include "account/rules/rules.h"
#include "read/freeing.h"

/* Boards have their RAM in multiples of this. */
#define BANK_SIZE (256 * MIB)

static void subtract_early_frees(struct claims *claims)
{
    int64_t freed = freed_early(claims->boot);
    for (size_t i = 0; i < claims->holdings->holders.count; i++) {
        struct holder *holder = &claims->holdings->holders.items[i];
        if (holder->owner == OWNER_KERNEL_IMAGE && holder->bytes > freed) {
            holder->bytes -= freed;
            add_amount(&claims->room, (uint64_t)freed);
            return;
        }
    }
}

/* The kernel's figure for CMA is the whole of it. An area past that is reusable in another way. */
static void share_out_cma(struct claims *claims)
{
    struct holdings *holdings = claims->holdings;
    int64_t left = claims->kernel->cma;
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        if (holder->owner == OWNER_CMA && holder->bytes > left)
            holder->owner = OWNER_FIRMWARE;
        else if (holder->owner == OWNER_CMA)
            left -= holder->bytes;
    }
    PUSH(holdings->holders, (struct holder){.owner = OWNER_CMA,
                                            .line = claims->boot->first[TOTALS]->line,
                                            .bytes = left});
}

/* With no node ranges to check it against, an area that a board sets aside may be outside the RAM
 * that the kernel counts. */
static bool may_be_outside(const struct claims *claims, const struct holder *holder)
{
    return claims->boot->node_ram.count == 0 &&
           (holder->owner == OWNER_FIRMWARE || holder->owner == OWNER_NO_MAP ||
            holder->owner == OWNER_CMA || holder->owner == OWNER_CARVE_OUT);
}

/* Vendors' kernels of that age take some "CMA" areas out of RAM, and do not say which. */
static void place_cma_by_rule(struct claims *claims, struct holder *holder, int64_t logged)
{
    uint64_t total = (uint64_t)claims->kernel->total;
    int64_t bytes = logged - amount(round_up(total, BANK_SIZE) - total);
    claims->holdings->cma_is_unsure = true;
    holder->rule = "areas less the RAM's holes";
    holder->bytes = bytes > 0 && bytes <= claims->room ? take_room(claims, bytes) : 0;
}

/* These come last, and count only if there is still room for them. */
static void place_unsure_ranges(struct claims *claims, size_t count)
{
    struct holder *holders = claims->holdings->holders.items;
    struct holder *cma = NULL;
    for (size_t i = 0; i < count && !claims->kernel->cma_is_apart; i++) {
        if (holders[i].owner == OWNER_CMA && cma) {
            add_amount(&cma->bytes, (uint64_t)holders[i].bytes);
            holders[i].bytes = 0;
        } else if (holders[i].owner == OWNER_CMA && may_be_outside(claims, &holders[i])) {
            cma = &holders[i];
        }
    }
    if (cma && cma->bytes > claims->room)
        place_cma_by_rule(claims, cma, cma->bytes);
    else if (cma)
        take_room(claims, cma->bytes);
    for (size_t i = 0; i < count; i++)
        if (holders[i].owner != OWNER_CMA && may_be_outside(claims, &holders[i]))
            holders[i].bytes =
                holders[i].bytes <= claims->room ? take_room(claims, holders[i].bytes) : 0;
}

int64_t huge_pages(const struct holdings *holdings, const struct kernel *kernel)
{
    int64_t bytes = 0;
    for (size_t i = 0; i < holdings->holders.count; i++)
        if (holdings->holders.items[i].owner == OWNER_HUGE_PAGES)
            add_amount(&bytes, (uint64_t)holdings->holders.items[i].bytes);
    return kernel->huge_line ? kernel->huge_pages : bytes / KIB * KIB;
}

static void place_ranges(struct claims *claims)
{
    struct holdings *holdings = claims->holdings;
    bool cma_is_apart = claims->kernel->cma_is_apart;
    add_amount(&claims->room, (uint64_t)uncounted_huge_pages(claims->kernel,
                                                             huge_pages(holdings, claims->kernel)));
    if (cma_is_apart)
        share_out_cma(claims);
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        if (!may_be_outside(claims, holder) && !(holder->owner == OWNER_CMA && cma_is_apart))
            holder->bytes = take_room(claims, holder->bytes);
    }
}

/* The surer an owner's size, the sooner it has its share. */
void share_out_reserved(struct claims *claims, const struct ranges *listed)
{
    place_ranges(claims);
    size_t ranges = claims->holdings->holders.count;
    claim_logged_sizes(claims);
    claim_kernel_image(claims);
    subtract_early_frees(claims);
    claim_descriptors(claims);
    if (claims->kernel->state == TOTALS_MISSING)
        return;
    claim_by_rules(claims, SURE_RULES);
    place_unsure_ranges(claims, ranges);
    claim_no_map_ranges(claims);
    claim_by_rules(claims, USUAL_RULES);
    claim_lone_no_map_range(claims);
    claim_listed_rest(claims, listed);
}

/* The least certain size comes last. */
void name_by_size(struct claims *claims)
{
    claim_logged_sizes(claims);
    claim_descriptors(claims);
    claim_kernel_image(claims);
    subtract_early_frees(claims);
}
