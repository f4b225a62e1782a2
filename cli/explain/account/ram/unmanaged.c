#include "unmanaged.h"

#include "limits.h"

#include <stdlib.h>

#define LOWEST_DEVICE_HOLE (INT64_C(2) * GIB)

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

void count_ram(struct ledger *ledger, const struct boot *boot, const struct kernel *kernel,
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
    share_out_unmanaged(ledger, limits, map != NULL, installed / KIB * KIB);
    if (ledger->ram != UNKNOWN)
        ledger->unmanaged_source = locate_unmanaged(ledger, map, managed, &limits.cut);
    free(limits.rows.items);
    ranges_destroy(&limits.cut);
}
