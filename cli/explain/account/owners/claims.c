#include "claims.h"

#include "owners.h"

#include <stdlib.h>

static struct holder *holder_by_size(const struct claims *claims, struct claim claim)
{
    const struct boot *boot = claims->boot;
    bool is_newest_first = boot->records[0].line > boot->records[boot->count - 1].line;
    struct holdings *holdings = claims->holdings;
    struct holder *best = NULL;
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        int64_t excess = holder->bytes - claim.bytes;
        /* Boot loaders list the initrd among the areas that the kernel must keep clear of. */
        bool may_be_it = owner_is_vague(holder->owner) &&
                         (holder->owner != OWNER_FIRMWARE || claim.owner == OWNER_INITRD);
        if (!may_be_it || holder->bytes == 0 || excess < -claim.less || excess > claim.more)
            continue;
        int64_t best_distance = best ? llabs(best->bytes - claim.bytes) : INT64_MAX;
        if (llabs(excess) < best_distance ||
            (llabs(excess) == best_distance &&
             (is_newest_first ? holder->line >= claim.line : holder->line <= claim.line)))
            best = holder;
    }
    return best;
}

int64_t take_room(struct claims *claims, int64_t bytes)
{
    int64_t taken = bytes < claims->room ? bytes : claims->room;
    claims->room -= taken;
    add_amount(&claims->holdings->excess, (uint64_t)(bytes - taken));
    return taken;
}

bool settle(struct claims *claims, struct claim claim)
{
    struct holdings *holdings = claims->holdings;
    if (claim.bytes == 0 || (claims->has_bytes[claim.owner] && !claim.besides_ranges))
        return true;
    struct holder *holder =
        claim.rule && !holdings->complete ? NULL : holder_by_size(claims, claim);
    if (holder) {
        holder->owner = claim.owner;
        holder->named_by_size = true;
        return true;
    }
    if (claim.bytes > claims->room && claim.bytes - claim.less <= claims->room)
        claim.bytes = claims->room;
    if (holdings->complete || (claim.rule && claim.bytes > claims->room))
        return false;
    PUSH(holdings->holders, (struct holder){.owner = claim.owner,
                                            .line = claim.line,
                                            .rule = claim.rule,
                                            .bytes = take_room(claims, claim.bytes)});
    return true;
}

struct claim new_claim(const struct claims *claims, enum owner owner)
{
    int64_t padding = 2 * (int64_t)claims->boot->page_size;
    return (struct claim){.owner = owner, .less = padding, .more = padding};
}

void add_to_claim(struct claim *claim, const struct record *record, uint64_t bytes)
{
    claim->line = claim->line ? claim->line : record->line;
    add_amount(&claim->bytes, bytes);
}
