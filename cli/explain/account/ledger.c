#include "ledger.h"

#include "account/rules/limits.h"
#include "read/freeing.h"
#include "shares.h"

#include <stdlib.h>

#define LOWEST_DEVICE_HOLE (INT64_C(2) * GIB)

void ledger_destroy(struct ledger *ledger)
{
    free(ledger->unmanaged_rows.items);
    free(ledger->owners.items);
    free(ledger->freed_rows.items);
    free(ledger->doubts.items);
}

static void round_owners(struct ledger *ledger)
{
    int64_t owned = sum_of_rows(ledger->owners);
    int64_t odd_bytes = (int64_t)round_up((uint64_t)owned, KIB) - owned;
    if (odd_bytes == 0)
        return;
    PUSH(ledger->owners, (struct row){.name = label("%s", owner_name(OWNER_ROUNDING)),
                                      .bytes = odd_bytes,
                                      .basis = COMPUTED,
                                      .owner = OWNER_ROUNDING});
    merge_rows(&ledger->owners);
}

static void add_freed(struct ledger *ledger, struct row row)
{
    if (!row.name.text[0])
        row.name = label("%s", owner_name(row.owner));
    row.bytes = row.bytes / KIB * KIB;
    if (row.bytes > 0)
        PUSH(ledger->freed_rows, row);
}

static void free_by_rule(struct ledger *ledger, enum owner owner, struct label source,
                         int64_t bytes)
{
    add_freed(ledger,
              (struct row){.source = source, .bytes = bytes, .basis = COMPUTED, .owner = owner});
}

static struct label name_of_freed(const struct record *record)
{
    static const char *const names[] = {
        [FREED_INITRD] = "initrd",
        [FREED_INIT] = "init sections",
        [FREED_ALTERNATIVES] = "SMP alternatives",
        [FREED_IMAGE_GAP] = "gaps in the kernel image",
        [FREED_EFI] = "EFI boot services",
    };
    enum freed what = what_is_freed(record);
    return what == FREED_OTHER ? quoted(record->text) : label("%s", names[what]);
}

static void list_logged_frees(struct ledger *ledger, const struct boot *boot)
{
    for (const struct record *record = boot->first[TOTALS]; record < boot->records + boot->count;
         record++) {
        enum freed what = what_is_freed(record);
        bool is_image = what == FREED_INIT || what == FREED_ALTERNATIVES || what == FREED_IMAGE_GAP;
        if (what != FREED_NOTHING)
            add_freed(ledger, (struct row){.name = name_of_freed(record),
                                           .source = label("line %" PRIu32, record->line),
                                           .bytes = amount(record->size),
                                           .basis = LOGGED,
                                           .owner = is_image ? OWNER_KERNEL_IMAGE : OWNER_OTHER});
        if (kind_of(record) == LATE_FREE) {
            uint64_t base = round_up(record->base, boot->page_size);
            uint64_t end = higher(base, round_down(record->end, boot->page_size));
            add_freed(ledger, (struct row){.name = label("late frees"),
                                           .source = quoted(record->text),
                                           .bytes = amount(end - base),
                                           .basis = LOGGED,
                                           .owner = owner_of_caller(record->text)});
        }
    }
}

static void list_freed(struct ledger *ledger, const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    list_logged_frees(ledger, boot);
    if (boot->first[BOUNCE_FREED] && boot->first[BOUNCE_FREED] > boot->first[TOTALS] &&
        count_late_frees(boot, LATE_FREE, "swiotlb") == 0)
        free_by_rule(ledger, OWNER_BOUNCE_BUFFERS,
                     label("not needed, says line %" PRIu32, boot->first[BOUNCE_FREED]->line),
                     bytes_of_owner(ledger->owners, OWNER_BOUNCE_BUFFERS));
    ledger->lends_cma = is_cma_surely_lent(facts);
    if (ledger->lends_cma) {
        int64_t cma =
            facts->kernel->cma_is_apart ? ledger->cma : bytes_of_owner(ledger->owners, OWNER_CMA);
        free_by_rule(ledger, OWNER_CMA, label("lent to movable pages"), cma);
    } else {
        ledger->reserved += ledger->cma;
        ledger->cma = 0;
    }
    free_by_rule(ledger, OWNER_HUGE_PAGES, label("counted, but only for hugetlb"),
                 huge_pages(facts->holdings, facts->kernel));
    merge_rows(&ledger->freed_rows);
}

static void balance(struct ledger *ledger, struct facts *facts)
{
    const struct kernel *kernel = facts->kernel;
    round_owners(ledger);
    facts->owners = ledger->owners;
    ledger->uncounted_huge_pages =
        uncounted_huge_pages(kernel, huge_pages(facts->holdings, kernel));
    ledger->total = kernel->total;
    ledger->reserved = kernel->reserved + ledger->uncounted_huge_pages;
    ledger->cma = kernel->cma;
    list_freed(ledger, facts);

    int64_t owned = sum_of_rows(ledger->owners);
    int64_t freed = sum_of_rows(ledger->freed_rows);
    int64_t lacking = (owned > freed ? owned : freed) - ledger->reserved - ledger->cma;
    if (kernel->state == TOTALS_TOO_LOW && lacking > 0) {
        ledger->total += lacking;
        ledger->reserved += lacking;
    }
    facts->frees_too_much = freed > ledger->reserved + ledger->cma;
    if (facts->frees_too_much) {
        ledger->freed_rows.count = 0;
        free_by_rule(ledger, OWNER_CMA, label("lent to movable pages"), ledger->cma);
    }
    ledger->unexplained = ledger->reserved + ledger->cma - owned;
    ledger->freed = sum_of_rows(ledger->freed_rows) - ledger->cma;
    ledger->memtotal = ledger->total - ledger->reserved + ledger->freed;
    ledger->doubts = list_doubts(facts);
    ledger->most_memtotal =
        ledger->doubts.count ? most_memtotal(facts, ledger->memtotal) : ledger->memtotal;
}

/* Where the largest part of the RAM lies that the kernel does not manage, if the ranges show most
 * of it. */
static struct label locate_unmanaged(const struct ledger *ledger, const struct ranges *map,
                                     const struct ranges *managed, const struct ranges *cut)
{
    struct ranges lost = {0};
    for (EACH_RANGE(range, map ? map : cut))
        ranges_set(&lost, (struct range){range.base, range.end, 0});
    for (EACH_RANGE(range, managed))
        for (EACH_GAP(kept, cut, range.base, range.end))
            ranges_clear(&lost, kept.base, kept.end);
    struct range largest = {0};
    for (EACH_RANGE(range, &lost))
        largest = range.end - range.base > largest.end - largest.base ? range : largest;
    struct label where = label("0x%" PRIx64 "-0x%" PRIx64, largest.base, largest.end - 1);
    if (lost.count > 1)
        where = label("%s, %zu more", where.text, lost.count - 1);
    if (lost.count == 0 || amount(ranges_bytes(&lost, 0, UINT64_MAX)) < ledger->unmanaged / 2)
        where = (struct label){{0}};
    ranges_destroy(&lost);
    return where;
}

/* Gives a row as much of what is unmanaged as is still without a cause. */
static void add_unmanaged(struct ledger *ledger, struct row row)
{
    if (ledger->unmanaged != UNKNOWN) {
        int64_t left = ledger->unmanaged - sum_of_rows(ledger->unmanaged_rows);
        row.bytes = row.bytes < left ? row.bytes : left;
    }
    row.bytes = row.bytes / KIB * KIB;
    if (row.bytes > 0)
        PUSH(ledger->unmanaged_rows, row);
}

/* A limit that cuts off an unknown amount has what no other accounts for: of the firmware's map, or
 * else of what is installed. A memmap= need not cut off anything, so only the map can show that. */
static void share_out_unmanaged(struct ledger *ledger, struct limits limits, bool has_map,
                                int64_t installed)
{
    for (size_t i = 0; i < limits.rows.count; i++)
        add_unmanaged(ledger, limits.rows.items[i]);
    struct row rest = limits.open;
    /* A limit that lies under any hole for devices is all RAM. */
    if (ledger->ram == UNKNOWN && rest.bytes != 0 && rest.bytes <= LOWEST_DEVICE_HOLE &&
        installed > rest.bytes) {
        ledger->ram = rest.bytes / KIB * KIB;
        ledger->unmanaged = 0;
    }
    if (ledger->ram == UNKNOWN) {
        ledger->open_limit = rest;
        return;
    }
    if (!has_map && rest.owner != OWNER_OTHER && rest.owner != OWNER_MEMMAP_OPTION) {
        if (installed < ledger->ram) {
            ledger->open_limit = rest;
        } else {
            ledger->unmanaged += installed - ledger->ram;
            ledger->ram = installed;
            ledger->ram_source = "all that is installed";
        }
    }
    int64_t left = ledger->unmanaged - sum_of_rows(ledger->unmanaged_rows);
    if (ledger->total == UNKNOWN && left < MIB && limits.rows.count == 0 && has_map)
        ledger->open_limit = rest;
    if (left < MIB || rest.owner == OWNER_OTHER) {
        enum owner owner = left < MIB ? OWNER_ROUNDING : OWNER_UNMANAGED;
        rest = (struct row){.name = label("%s", owner_name(owner)), .owner = owner};
    }
    rest.bytes = left;
    add_unmanaged(ledger, rest);
    merge_rows(&ledger->unmanaged_rows);
}

static void count_ram(struct ledger *ledger, const struct boot *boot, const struct kernel *kernel,
                      const struct ranges *managed, int64_t installed)
{
    static const struct ranges unlisted;
    const struct record *map_line = boot->first[FIRMWARE_RAM];
    int64_t mapped = amount(ranges_bytes(&boot->firmware_ram, 0, UINT64_MAX)) / KIB * KIB;
    int64_t used = amount(ranges_bytes(managed, 0, UINT64_MAX)) / KIB * KIB;
    const struct ranges *map =
        map_line && mapped >= used && mapped >= ledger->total ? &boot->firmware_ram : NULL;
    /* With no list of the kernel's, the map stands in for what it manages. */
    bool is_listed = !map_line || boot->first[NODE_RANGE] || boot->first[MEMORY_ROW];
    struct limits limits = find_limits(boot, kernel, map, is_listed ? managed : &unlisted);
    int64_t cut = sum_of_rows(limits.rows) / KIB * KIB;

    if (map) {
        ledger->ram = mapped;
        ledger->ram_source =
            has_trait(map_line, E820) ? "usable in the e820 map" : "physical RAM map";
    } else if (used != 0 || ledger->total != UNKNOWN) {
        bool lists_all = used != 0 && used >= ledger->total;
        ledger->ram = (lists_all ? used : ledger->total) + cut;
        ledger->ram_source = lists_all ? "the kernel's ranges" : "the Memory: line";
    } else if (boot->first[BANK_TOTAL]) {
        used = amount(boot->first[BANK_TOTAL]->size);
        ledger->ram = used + cut;
        ledger->ram_source = "the kernel's banks";
    }
    if (ledger->total != UNKNOWN)
        ledger->unmanaged = ledger->ram - ledger->total;
    else if (ledger->ram != UNKNOWN)
        ledger->unmanaged = amount(
            higher((uint64_t)(ledger->ram - used), lower((uint64_t)cut, (uint64_t)ledger->ram)));
    share_out_unmanaged(ledger, limits, map != NULL, installed);
    if (ledger->ram != UNKNOWN)
        ledger->unmanaged_source = locate_unmanaged(ledger, map, managed, &limits.cut);
    free(limits.rows.items);
    ranges_destroy(&limits.cut);
}

struct ledger draw_up_ledger(const struct boot *boot, const struct kernel *kernel,
                             const struct holdings *holdings, int64_t installed)
{
    struct ledger ledger = {.ram = UNKNOWN,
                            .unmanaged = UNKNOWN,
                            .total = UNKNOWN,
                            .reserved = UNKNOWN,
                            .cma = UNKNOWN,
                            .unexplained = UNKNOWN,
                            .freed = UNKNOWN,
                            .memtotal = UNKNOWN,
                            .most_memtotal = UNKNOWN,
                            .lends_cma = !boot->first[CMA_NOT_LENT],
                            .owners = list_owners(holdings)};
    if (boot->first[TOTALS])
        balance(&ledger, &(struct facts){.boot = boot, .kernel = kernel, .holdings = holdings});
    count_ram(&ledger, boot, kernel, &holdings->ram, installed / KIB * KIB);
    return ledger;
}
