#include "ledger.h"

#include "read/freeing.h"

#include <stdlib.h>
#include <string.h>

void ledger_destroy(struct ledger *ledger)
{
    free(ledger->owners.items);
    free(ledger->freed_rows.items);
}

int64_t sum_of_rows(row_list rows)
{
    int64_t sum = 0;
    for (size_t i = 0; i < rows.count; i++)
        add_amount(&sum, (uint64_t)rows.items[i].bytes);
    return sum;
}

static int by_owner_and_caller(const void *left, const void *right)
{
    const struct holder *a = left;
    const struct holder *b = right;
    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    if (a->caller.size != b->caller.size)
        return a->caller.size < b->caller.size ? -1 : 1;
    return a->caller.size ? memcmp(a->caller.start, b->caller.start, a->caller.size) : 0;
}

static int by_name_then_size(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    int order = strcmp(a->name.text, b->name.text);
    if (order == 0 && a->bytes != b->bytes)
        return a->bytes > b->bytes ? -1 : 1;
    return order ? order : strcmp(a->source.text, b->source.text);
}

static int by_size(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    return a->bytes == b->bytes ? by_name_then_size(a, b) : (a->bytes > b->bytes ? -1 : 1);
}

/* Leaves one row of each name, with the source that gave it most, and the largest row first. */
static void merge_rows(row_list *rows)
{
    sort(rows->items, rows->count, sizeof *rows->items, by_name_then_size);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        struct row *last = count ? &rows->items[count - 1] : NULL;
        if (last && strcmp(last->name.text, rows->items[i].name.text) == 0) {
            add_amount(&last->bytes, (uint64_t)rows->items[i].bytes);
            last->more_sources++;
        } else {
            rows->items[count++] = rows->items[i];
        }
    }
    rows->count = count;
    sort(rows->items, rows->count, sizeof *rows->items, by_size);
}

static struct row row_of(const struct holder *holder, int64_t bytes)
{
    struct row row = {.name = label("%s", owner_name(holder->owner)),
                      .source = quoted(holder->caller),
                      .bytes = bytes,
                      .owner = holder->owner,
                      .named_after_caller = holder->owner == OWNER_OTHER && holder->caller.size};
    if (row.named_after_caller)
        row.name = label("%s: %s", row.name.text, row.source.text);
    if (holder->caller.size == 0 && holder->line != 0)
        row.source = label("%sline %" PRIu32, holder->from_dump ? "dump at " : "", holder->line);
    if (holder->named_by_size)
        row.source = label("%s, by size", row.source.text);
    return row;
}

static row_list list_owners(const struct holdings *holdings)
{
    LIST(struct holder) holders = {0};
    for (size_t i = 0; i < holdings->holders.count; i++)
        if (holdings->holders.items[i].bytes != 0)
            PUSH(holders, holdings->holders.items[i]);
    sort(holders.items, holders.count, sizeof *holders.items, by_owner_and_caller);

    row_list rows = {0};
    for (size_t i = 0; i < holders.count;) {
        const struct holder *largest = &holders.items[i];
        int64_t bytes = 0;
        for (; i < holders.count && by_owner_and_caller(largest, &holders.items[i]) == 0; i++) {
            const struct holder *holder = &holders.items[i];
            add_amount(&bytes, (uint64_t)holder->bytes);
            if (holder->bytes > largest->bytes ||
                (holder->bytes == largest->bytes && holder->line < largest->line))
                largest = holder;
        }
        PUSH(rows, row_of(largest, bytes));
    }
    free(holders.items);
    merge_rows(&rows);
    return rows;
}

int64_t bytes_of_owner(const struct ledger *ledger, enum owner owner)
{
    for (size_t i = 0; i < ledger->owners.count; i++)
        if (ledger->owners.items[i].owner == owner)
            return ledger->owners.items[i].bytes;
    return 0;
}

static int64_t from_kib(uint64_t kib)
{
    return amount(times(kib, KIB));
}

/* Huge pages come from memblock and later count as RAM. A kernel that prints its Memory: line late
 * may count them so already: they are then neither reserved nor available. */
static int64_t uncounted_huge_pages(const struct ledger *ledger, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    int64_t huge = bytes_of_owner(ledger, OWNER_HUGE_PAGES) / KIB * KIB;
    int64_t in_use = ledger->total - ledger->reserved - ledger->cma - from_kib(totals->available);
    bool late = boot->first[CPUS_UP] && boot->first[CPUS_UP] < totals;
    return in_use >= huge && (late || huge > ledger->reserved) ? huge : 0;
}

/* Some old kernels print no such figure, or always 0. It is then all that is not available. */
static int64_t reserved_total(const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    const struct record *banks = boot->first[BANK_TOTAL];
    if (totals->reserved != 0 || has_trait(totals, TOTAL_IS_RAM) || GIVEN(totals, absent))
        return from_kib(totals->reserved);
    int64_t ram = banks ? amount(banks->size) : from_kib(totals->total);
    int64_t available = from_kib(totals->available);
    return ram > available ? ram - available : 0;
}

static void read_totals(struct ledger *ledger, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    int64_t available = from_kib(totals->available);
    ledger->cma = from_kib(totals->cma);
    ledger->reserved = reserved_total(boot);
    /* "Available" lacks pages whose set-up is deferred, so it serves only where nothing else does. */
    if (has_trait(totals, TOTAL_IS_RAM) || GIVEN(totals, absent))
        ledger->total = from_kib(totals->total - lower(totals->total, totals->absent));
    else
        ledger->total = available + ledger->reserved;
    ledger->uncounted_huge_pages = uncounted_huge_pages(ledger, boot);
    ledger->reserved += ledger->uncounted_huge_pages;

    int64_t owned = sum_of_rows(ledger->owners);
    int64_t odd_bytes = (int64_t)round_up((uint64_t)owned, KIB) - owned;
    if (odd_bytes != 0) {
        PUSH(ledger->owners, (struct row){.name = label("%s", owner_name(OWNER_ROUNDING)),
                                          .bytes = odd_bytes,
                                          .owner = OWNER_ROUNDING});
        merge_rows(&ledger->owners);
    }
    ledger->unexplained = ledger->reserved + ledger->cma - owned - odd_bytes;
}

static void add_freed(struct ledger *ledger, struct label name, struct label source, int64_t bytes)
{
    if (bytes != 0)
        PUSH(ledger->freed_rows, (struct row){.name = name, .source = source, .bytes = bytes});
}

static struct label name_of_freed(const struct record *record)
{
    static const char *const names[] = {
        [FREED_INITRD] = "initrd",
        [FREED_INIT] = "init sections",
        [FREED_ALTERNATIVES] = "SMP alternatives",
        [FREED_IMAGE_GAP] = "gaps in the kernel image",
    };
    enum freed what = what_is_freed(record);
    return what == FREED_OTHER ? quoted(record->text) : label("%s", names[what]);
}

static void list_freed(struct ledger *ledger, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    ledger->ends_early = ends_before_last_freeing(boot);
    for (const struct record *record = totals; record < boot->records + boot->count; record++) {
        if (what_is_freed(record) != FREED_NOTHING)
            add_freed(ledger, name_of_freed(record), label("line %" PRIu32, record->line),
                      amount(record->size));
        if (kind_of(record) == LATE_FREE) {
            uint64_t base = round_up(record->base, boot->page_size);
            uint64_t end = higher(base, round_down(record->end, boot->page_size));
            add_freed(ledger, label("late frees"), quoted(record->text), amount(end - base));
        }
    }
    /* Where the line has no figure for CMA, it counts CMA as reserved. */
    int64_t cma = GIVEN(totals, cma) ? ledger->cma : bytes_of_owner(ledger, OWNER_CMA);
    add_freed(ledger, label("CMA"), label("lent to movable pages"), cma / KIB * KIB);
    add_freed(ledger, label("huge pages"), label("counted, but only for hugetlb"),
              bytes_of_owner(ledger, OWNER_HUGE_PAGES) / KIB * KIB);
    merge_rows(&ledger->freed_rows);
    ledger->freed = sum_of_rows(ledger->freed_rows) / KIB * KIB - ledger->cma;
}

/* Where the largest part of the firmware's RAM lies that the kernel does not manage. */
static struct label locate_unmanaged(const struct ranges *offered, const struct ranges *managed)
{
    struct range largest = {0};
    size_t count = 0;
    for (EACH_RANGE(range, offered)) {
        for (EACH_GAP(gap, managed, range.base, range.end)) {
            count++;
            if (gap.end - gap.base > largest.end - largest.base)
                largest = gap;
        }
    }
    if (count == 0)
        return (struct label){{0}};
    struct label where = label("0x%" PRIx64 "-0x%" PRIx64, largest.base, largest.end - 1);
    return count > 1 ? label("%s, %zu more", where.text, count - 1) : where;
}

static void count_ram(struct ledger *ledger, const struct boot *boot, const struct ranges *managed)
{
    const struct record *map = boot->first[FIRMWARE_RAM];
    struct ranges offered = {0};
    for (EACH_RANGE(range, managed))
        ranges_set(&offered, range);
    uint64_t mapped = ranges_bytes(&boot->firmware_ram, 0, UINT64_MAX);
    bool map_has_it_all = map && mapped >= ranges_bytes(managed, 0, UINT64_MAX);
    for (EACH_EARLY_RECORD(record, boot))
        if (kind_of(record) == (map_has_it_all ? FIRMWARE_RAM : DROPPED_RAM))
            ranges_set(&offered, (struct range){record->base, lower(record->end, RAM_TOP), 0});

    ledger->ram = (int64_t)round_down(ranges_bytes(&offered, 0, UINT64_MAX), KIB);
    ledger->ram_source = "the kernel's ranges";
    if (map_has_it_all)
        ledger->ram_source = has_trait(map, E820) ? "usable in the e820 map" : "physical RAM map";
    ledger->unmanaged_source = locate_unmanaged(&offered, managed);
    if (ledger->total != UNKNOWN && (ledger->ram < ledger->total || managed->count == 0)) {
        ledger->ram = ledger->total;
        ledger->ram_source = "the Memory: line";
        ledger->unmanaged_source = (struct label){{0}};
    }
    if (ledger->total != UNKNOWN)
        ledger->unmanaged = ledger->ram - ledger->total;
    else if (offered.count != 0)
        ledger->unmanaged = ledger->ram - amount(ranges_bytes(managed, 0, UINT64_MAX)) / KIB * KIB;
    else
        ledger->ram = UNKNOWN;
    ranges_destroy(&offered);
}

struct ledger draw_up_ledger(const struct boot *boot, const struct holdings *holdings)
{
    struct ledger ledger = {.unmanaged = UNKNOWN,
                            .total = UNKNOWN,
                            .reserved = UNKNOWN,
                            .cma = UNKNOWN,
                            .unexplained = UNKNOWN,
                            .freed = UNKNOWN,
                            .memtotal = UNKNOWN,
                            .owners = list_owners(holdings)};
    if (boot->first[TOTALS]) {
        read_totals(&ledger, boot);
        list_freed(&ledger, boot);
        ledger.memtotal = ledger.total - ledger.reserved + ledger.freed;
    }
    count_ram(&ledger, boot, &holdings->ram);
    return ledger;
}
