#include "holdings.h"

#include <stdlib.h>

void holdings_destroy(struct holdings *holdings)
{
    free(holdings->holders.items);
    ranges_destroy(&holdings->held);
    ranges_destroy(&holdings->taken);
    ranges_destroy(&holdings->ram);
}

void hold(struct holdings *holdings, uint64_t base, uint64_t end, struct holder holder)
{
    for (EACH_GAP(gap, &holdings->taken, base, end))
        ranges_set(&holdings->held, (struct range){gap.base, gap.end, holdings->holders.count});
    ranges_set(&holdings->taken, (struct range){base, end, 0});
    PUSH(holdings->holders, holder);
}

void let_go(struct holdings *holdings, uint64_t base, uint64_t end)
{
    ranges_clear(&holdings->held, base, end);
    ranges_clear(&holdings->taken, base, end);
}

struct holder holder_of(const struct record *record)
{
    return (struct holder){.owner = OWNER_OTHER, .line = record->line, .caller = record->text};
}
