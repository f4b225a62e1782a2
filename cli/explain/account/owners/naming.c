/* Owners from the lines of an ordinary boot. Where debug lines show every reservation, these lines
 * only give names to ranges. Elsewhere they are all that we have, and each adds its bytes. */
#include "naming.h"

#include "owners.h"
#include "read/freeing.h"

#include <stdlib.h>

#define MOST_HASH_TABLES 8

struct naming {
    struct holdings *holdings;
    const struct boot *boot;
    bool has_bytes[OWNER_COUNT]; /* from ranges, so that a figure would count them twice */
};

/* The allocator's own name stands in a line whose real caller was not logged. */
static struct holder renamed(struct holder holder, enum owner owner, uint32_t line)
{
    if (holder.caller.size == 0 || mentions(holder.caller, "memblock_alloc"))
        return (struct holder){.owner = owner, .line = line};
    holder.owner = owner;
    return holder;
}

static void name_range(struct holdings *holdings, struct range range, enum owner owner,
                       uint32_t line)
{
    for (EACH_PART(part, &holdings->held, range.base, range.end)) {
        struct holder holder = holdings->holders.items[part.tag];
        if (!owner_is_vague(holder.owner))
            continue;
        ranges_set(&holdings->held, (struct range){part.base, part.end, holdings->holders.count});
        PUSH(holdings->holders, renamed(holder, owner, line));
    }
    if (!holdings->complete)
        hold(holdings, range.base, range.end, (struct holder){.owner = owner, .line = line});
}

static void name_ranges(struct holdings *holdings, const struct boot *boot)
{
    /* Through a map, so that many lines about one range cost no more than one. */
    struct ranges named = {0};
    struct range initrd = {0};
    for (EACH_RECORD(record, boot)) {
        if (kind_of(record) != NAMED_RANGE)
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
        name_range(holdings, range, record->shape->owner, record->line);
    }
    ranges_destroy(&named);

    const struct record *map = boot->first[FIRMWARE_RAM];
    if (holdings->complete && map && has_trait(map, E820))
        name_range(holdings, (struct range){0, MIB, 0}, OWNER_FIRST_MIB, map->line);
}

/* Also gives each unnamed range a holder of its own, so that its size can tell what it is. */
static void count_bytes(struct naming *naming)
{
    struct holdings *holdings = naming->holdings;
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
        naming->has_bytes[holder.owner] = true;
    }
}

/* A line says that an owner has these bytes, but not where. */
struct claim {
    enum owner owner;
    uint32_t line;
    int64_t bytes;
    int64_t less; /* how far the size of its range may be under that, and over */
    int64_t more;
};

static struct holder *holder_by_size(struct holdings *holdings, struct claim claim)
{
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
            (llabs(excess) == best_distance && holder->line <= claim.line))
            best = holder;
    }
    return best;
}

static void settle(struct naming *naming, struct claim claim)
{
    struct holdings *holdings = naming->holdings;
    if (claim.bytes == 0 || naming->has_bytes[claim.owner])
        return;
    struct holder *holder = holder_by_size(holdings, claim);
    if (holder) {
        holder->owner = claim.owner;
        holder->named_by_size = true;
    } else if (!holdings->complete) {
        PUSH(holdings->holders,
             (struct holder){.owner = claim.owner, .line = claim.line, .bytes = claim.bytes});
    }
}

static void add_to_claim(struct claim *claim, const struct record *record, uint64_t bytes)
{
    claim->line = claim->line ? claim->line : record->line;
    add_amount(&claim->bytes, bytes);
}

/* "[0] 0 1 [1] 2 3": groups in brackets, CPUs outside, and dashes for unused places. */
static uint64_t count_cpus(struct bph_span list)
{
    uint64_t count = 0;
    for (size_t i = 0; i < list.size; i++)
        count += list.start[i] >= '0' && list.start[i] <= '9' &&
                 (i == 0 || list.start[i - 1] == ' ' || list.start[i - 1] == '\t');
    return count;
}

static void claim_per_cpu_areas(const struct boot *boot, struct claim *claim)
{
    uint64_t cpus = 0;
    for (EACH_EARLY_RECORD(record, boot))
        if (kind_of(record) == CPU_LIST)
            cpus += count_cpus(record->text);
    const struct record *stated = boot->first[boot->first[CPU_COUNT] ? CPU_COUNT : SLAB_UP];
    if (stated)
        cpus = stated->count;
    const struct record *unit = boot->first[PER_CPU_UNIT];
    if (unit)
        add_to_claim(claim, unit, times(unit->size, higher(cpus, 1)));
}

/* In older kernels, the "Total pages" of the zone lists leave out the descriptors' pages. */
static void claim_uncounted_pages(const struct boot *boot, struct claim *claim)
{
    const struct record *totals = boot->first[TOTALS];
    const struct record *pages = boot->first[ZONELIST_PAGES];
    if (claim->bytes != 0 || !totals || !pages)
        return;
    uint64_t kib =
        has_trait(totals, TOTAL_IS_RAM) ? totals->total : plus(totals->available, totals->reserved);
    uint64_t ram = times(kib, KIB);
    uint64_t missing = ram - lower(ram, times(pages->size, boot->page_size));
    uint64_t for_each_page = missing / higher(ram / boot->page_size, 1);
    if (for_each_page >= 16 && for_each_page <= 128)
        add_to_claim(claim, pages, missing);
}

/* From the Memory: line if that has the sections, or else from a list of them. */
static void claim_kernel_image(const struct boot *boot, struct claim *claim)
{
    const struct record *totals = boot->first[TOTALS];
    if (totals && GIVEN(totals, code)) {
        uint64_t kib = plus(totals->code, plus(totals->data, totals->init));
        bool runs_from_flash = totals->reserved != 0 && kib > totals->reserved;
        claim->line = totals->line;
        claim->bytes = amount(times(runs_from_flash ? totals->data : kib, KIB));
    }
    for (EACH_RECORD(record, boot))
        if (claim->bytes != 0 && what_is_freed(record) == FREED_IMAGE_GAP)
            add_to_claim(claim, record, record->size);
    /* Sections are padded, by up to 2 MiB each, and old kernels leave some out of the line. */
    claim->less = claim->bytes / 8;
    claim->more = claim->bytes;
}

/* Old ARM kernels count as reserved what the board has taken out of their banks. */
static void claim_carve_outs(const struct boot *boot, struct claim *claim)
{
    const struct record *totals = boot->first[TOTALS];
    const struct record *banks = boot->first[BANK_TOTAL];
    if (!totals || !banks || GIVEN(totals, code))
        return;
    uint64_t counted = times(plus(totals->available, totals->reserved), KIB);
    add_to_claim(claim, banks, round_down(counted - lower(counted, banks->size), MIB));
}

static void claim_hash_tables(struct naming *naming)
{
    size_t count = 0;
    for (EACH_EARLY_RECORD(record, naming->boot))
        if (kind_of(record) == HASH_TABLE && !mentions(record->text, "vmalloc") &&
            count++ < MOST_HASH_TABLES)
            settle(naming, (struct claim){.owner = OWNER_HASH_TABLES,
                                          .line = record->line,
                                          .bytes = amount(record->size)});
}

static bool precedes_page_allocator(const struct boot *boot, const struct record *record)
{
    const struct record *slab = boot->first[SLAB_UP];
    return record < boot->records + boot->early_count && (!slab || record < slab);
}

/* The page allocator serves huge pages up to its largest block. With 4 KiB pages that is 16 MiB at
 * most; kernels with larger pages raise it to hold their sizes under a GiB. */
static bool is_gigantic(uint64_t size, uint64_t page_size)
{
    return size >= GIB || (page_size == 4 * KIB && size > 16 * MIB);
}

static void claim_sizes(struct naming *naming)
{
    const struct boot *boot = naming->boot;
    int64_t slack = 2 * (int64_t)boot->page_size;
    struct claim claims[OWNER_COUNT];
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        claims[owner] = (struct claim){.owner = owner, .less = slack, .more = slack};
    for (EACH_RECORD(record, boot)) {
        if (kind_of(record) == NAMED_SIZE &&
            (!has_trait(record, ONLY_IF_EARLY) || precedes_page_allocator(boot, record)))
            add_to_claim(&claims[record->shape->owner], record, record->size);
        if (kind_of(record) == HUGE_PAGES && record->count != 0 &&
            is_gigantic(record->size, boot->page_size))
            add_to_claim(&claims[OWNER_HUGE_PAGES], record, times(record->size, record->count));
        if (what_is_freed(record) == FREED_INITRD && claims[OWNER_INITRD].bytes == 0)
            add_to_claim(&claims[OWNER_INITRD], record, record->size);
    }
    claim_kernel_image(boot, &claims[OWNER_KERNEL_IMAGE]);
    claim_carve_outs(boot, &claims[OWNER_FIRMWARE]);
    claim_per_cpu_areas(boot, &claims[OWNER_PER_CPU]);
    claim_uncounted_pages(boot, &claims[OWNER_PAGE_DESCRIPTORS]);
    const struct record *totals = boot->first[TOTALS];
    if (totals)
        add_to_claim(&claims[OWNER_CMA], totals, times(totals->cma, KIB));

    claim_hash_tables(naming);
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        if (owner != OWNER_KERNEL_IMAGE)
            settle(naming, claims[owner]);
    /* Last, as its size is the least certain. */
    settle(naming, claims[OWNER_KERNEL_IMAGE]);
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
        PUSH(holdings->holders, (struct holder){.owner = OWNER_ROUNDING, .bytes = amount(unused)});
}

static void subtract_early_frees(struct holdings *holdings, const struct boot *boot)
{
    int64_t freed = freed_early(boot);
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        if (holder->owner == OWNER_KERNEL_IMAGE && holder->bytes > freed) {
            holder->bytes -= freed;
            return;
        }
    }
}

static void find_ram(struct holdings *holdings, const struct boot *boot)
{
    if (holdings->ram.count != 0)
        return;
    for (EACH_RANGE(range, boot->node_ram.count ? &boot->node_ram : &boot->firmware_ram))
        ranges_set(&holdings->ram, (struct range){round_up(range.base, boot->page_size),
                                                  round_down(range.end, boot->page_size), 0});
}

static void name_callers(struct holdings *holdings)
{
    for (size_t i = 0; i < holdings->holders.count; i++) {
        struct holder *holder = &holdings->holders.items[i];
        if (holder->owner == OWNER_OTHER)
            holder->owner = owner_of_caller(holder->caller);
    }
}

void name_holders(struct holdings *holdings, const struct boot *boot)
{
    struct naming naming = {.holdings = holdings, .boot = boot};
    name_callers(holdings);
    find_ram(holdings, boot);
    name_ranges(holdings, boot);
    count_bytes(&naming);
    claim_sizes(&naming);
    if (!boot->first[TOTALS])
        name_loaded_files(holdings);
    count_rounding(holdings, boot->page_size);
    subtract_early_frees(holdings, boot);
}
