/* Owners from the lines of an ordinary boot. Where debug lines show every reservation, these lines
 * only give names to ranges. Elsewhere they are all that we have, and each adds its bytes. */
#include "naming.h"

#include "account/owners/listed.h"
#include "account/owners/owners.h"
#include "shares.h"

#define CALLERS_REMEMBERED 1021

/* The allocator's own name stands in a line whose real caller was not logged. */
static struct holder renamed(struct holder holder, struct holder name)
{
    if (holder.caller.size == 0 || mentions(holder.caller, "memblock_alloc"))
        return name;
    holder.owner = name.owner;
    return holder;
}

static void name_range(struct holdings *holdings, struct range range, struct holder name)
{
    for (EACH_PART(part, &holdings->held, range.base, range.end)) {
        struct holder holder = holdings->holders.items[part.tag];
        if (!owner_is_vague(holder.owner))
            continue;
        ranges_set(&holdings->held, (struct range){part.base, part.end, holdings->holders.count});
        PUSH(holdings->holders, renamed(holder, name));
    }
    if (!holdings->complete)
        hold(holdings, range.base, range.end, name);
}

static void name_ranges(struct holdings *holdings, const struct boot *boot,
                        const struct kernel *kernel)
{
    /* Through a map, so that many lines about one range cost no more than one. */
    struct ranges named = {0};
    struct range initrd = {0};
    for (EACH_RECORD(record, boot)) {
        if (kind_of(record) != NAMED_RANGE || (has_trait(record, ONLY_ON_X86) && !is_x86(kernel)))
            continue;
        struct range range = {record->base, record->end, (uint64_t)(record - boot->records)};
        /* A kernel that moves the initrd names both places, and keeps the last. */
        if (record->shape->owner == OWNER_INITRD)
            initrd = range;
        else
            ranges_set(&named, range);
    }
    ranges_set(&named, initrd);
    for (EACH_RANGE(range, &named)) {
        const struct record *record = &boot->records[range.tag];
        name_range(holdings, range,
                   (struct holder){.owner = record->shape->owner, .line = record->line});
    }
    ranges_destroy(&named);

    if (holdings->complete && is_x86(kernel) && boot->first[FIRMWARE_RAM])
        name_range(
            holdings, (struct range){0, MIB, 0},
            (struct holder){.owner = OWNER_FIRST_MIB, .line = boot->first[FIRMWARE_RAM]->line});
}

static void name_listed_ranges(struct claims *claims, const struct ranges *listed)
{
    static const char source[] = "iomem or debugfs";
    for (EACH_RANGE(range, listed)) {
        enum owner owner = owner_of_listed((enum listed)range.tag, claims->kernel);
        if (owner != OWNER_UNNAMED && claims->holdings->ram.count != 0)
            name_range(claims->holdings, range,
                       (struct holder){.owner = owner, .caller = {source, sizeof source - 1}});
    }
}

/* Also gives each unnamed range a holder of its own, so that its size can tell what it is. */
static void count_bytes(struct claims *claims)
{
    struct holdings *holdings = claims->holdings;
    if (holdings->ram.count != 0)
        for (EACH_GAP(outside, &holdings->ram, 0, UINT64_MAX))
            let_go(holdings, outside.base, outside.end);
    let_go(holdings, RAM_TOP, UINT64_MAX);
    for (EACH_RANGE(range, &holdings->held)) {
        struct holder holder = holdings->holders.items[range.tag];
        if (holder.owner == OWNER_UNNAMED) {
            range.tag = holdings->holders.count;
            PUSH(holdings->holders, holder);
            ranges_set(&holdings->held, range);
        }
        add_amount(&holdings->holders.items[range.tag].bytes, range.end - range.base);
        claims->has_bytes[holder.owner] = true;
    }
}

/* On arm and arm64 one function reserves both, and only the Memory: line would tell them apart. */
static void name_loaded_files(struct holdings *holdings)
{
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        if (holder->owner == OWNER_OTHER && holder->bytes >= MIB &&
            mentions(holder->caller, "memblock_init"))
            holder->owner = OWNER_IMAGE_OR_INITRD;
    }
}

/* A page that is partly reserved is not handed over. */
static void count_rounding(struct holdings *holdings, uint64_t page_size)
{
    uint64_t unused = 0;
    uint64_t counted_to = 0;
    for (EACH_RANGE(range, &holdings->taken)) {
        uint64_t base = higher(round_down(range.base, page_size), counted_to);
        counted_to = round_up(range.end, page_size);
        unused += (counted_to - base) - (range.end - range.base);
    }
    if (unused != 0)
        PUSH(holdings->holders,
             (struct holder){.owner = OWNER_ROUNDING, .rule = "", .bytes = amount(unused)});
}

static void find_ram(struct holdings *holdings, const struct boot *boot)
{
    if (holdings->ram.count != 0)
        return;
    for (EACH_RANGE(range, boot->node_ram.count ? &boot->node_ram : &boot->firmware_ram))
        ranges_set(&holdings->ram, (struct range){round_up(range.base, boot->page_size),
                                                  round_down(range.end, boot->page_size), 0});
}

/* A boot has few callers, and each many times. */
static void name_callers(struct holdings *holdings)
{
    struct holder known[CALLERS_REMEMBERED] = {0};
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        struct bph_span caller = holder->caller;
        if (holder->owner != OWNER_OTHER || caller.size == 0)
            continue;
        size_t hash = 0;
        for (size_t at = 0; at < caller.size; at++)
            hash = hash * 37 + (unsigned char)caller.start[at];
        struct holder *same = &known[hash % CALLERS_REMEMBERED];
        if (!is_same_text(same->caller, caller))
            *same = (struct holder){.owner = owner_of_caller(caller), .caller = caller};
        holder->owner = same->owner;
        holder->caller = same->caller; /* so that sorting does not reach all over the log */
    }
}

void name_holders(struct holdings *holdings, const struct boot *boot, const struct kernel *kernel,
                  const struct ranges *listed)
{
    bool has_total = kernel->state == TOTALS_SOUND || kernel->state == TOTALS_DAMAGED;
    struct claims claims = {.holdings = holdings,
                            .boot = boot,
                            .kernel = kernel,
                            .room = has_total && !holdings->complete ? kernel->reserved
                                                                     : amount(RAM_TOP)};
    name_callers(holdings);
    find_ram(holdings, boot);
    find_listed_ram(&claims, listed);
    name_ranges(holdings, boot, kernel);
    name_listed_ranges(&claims, listed);
    count_bytes(&claims);
    count_rounding(holdings, boot->page_size);
    if (holdings->complete)
        name_by_size(&claims);
    else
        share_out_reserved(&claims, listed);
    if (!boot->first[TOTALS])
        name_loaded_files(holdings);
}
