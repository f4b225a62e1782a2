#include "ledger.h"

#include "read/freeing.h"

#include <stdlib.h>

void ledger_destroy(struct ledger *ledger)
{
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

static void add_freed(struct ledger *ledger, struct label name, struct label source, int64_t bytes,
                      enum basis basis)
{
    if (bytes >= KIB)
        PUSH(ledger->freed_rows,
             (struct row){
                 .name = name, .source = source, .bytes = bytes / KIB * KIB, .basis = basis});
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
        if (what_is_freed(record) != FREED_NOTHING)
            add_freed(ledger, name_of_freed(record), label("line %" PRIu32, record->line),
                      amount(record->size), LOGGED);
        if (kind_of(record) == LATE_FREE) {
            uint64_t base = round_up(record->base, boot->page_size);
            uint64_t end = higher(base, round_down(record->end, boot->page_size));
            add_freed(ledger, label("late frees"), quoted(record->text), amount(end - base),
                      LOGGED);
        }
    }
}

/* By their own lines or, if those are lost, by their callers. */
static int64_t huge_pages(const struct ledger *ledger, const struct kernel *kernel)
{
    return kernel->huge_line ? kernel->huge_pages
                             : bytes_of_owner(ledger->owners, OWNER_HUGE_PAGES) / KIB * KIB;
}

static void list_freed(struct ledger *ledger, const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    list_logged_frees(ledger, boot);
    if (boot->first[BOUNCE_FREED] && boot->first[BOUNCE_FREED] > boot->first[TOTALS] &&
        count_late_frees(boot, LATE_FREE, "swiotlb") == 0)
        add_freed(ledger, label("bounce buffers"),
                  label("not needed, says line %" PRIu32, boot->first[BOUNCE_FREED]->line),
                  bytes_of_owner(ledger->owners, OWNER_BOUNCE_BUFFERS), COMPUTED);
    if (is_cma_surely_lent(facts)) {
        int64_t cma =
            facts->kernel->cma_is_apart ? ledger->cma : bytes_of_owner(ledger->owners, OWNER_CMA);
        add_freed(ledger, label("CMA"), label("lent to movable pages"), cma, COMPUTED);
    } else {
        ledger->reserved += ledger->cma;
        ledger->cma = 0;
    }
    add_freed(ledger, label("huge pages"), label("counted, but only for hugetlb"),
              huge_pages(ledger, facts->kernel), COMPUTED);
    merge_rows(&ledger->freed_rows);
}

static void balance(struct ledger *ledger, struct facts *facts)
{
    const struct kernel *kernel = facts->kernel;
    round_owners(ledger);
    facts->owners = ledger->owners;
    ledger->uncounted_huge_pages = uncounted_huge_pages(kernel, huge_pages(ledger, kernel));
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
        add_freed(ledger, label("CMA"), label("lent to movable pages"), ledger->cma, COMPUTED);
    }
    ledger->unexplained = ledger->reserved + ledger->cma - owned;
    ledger->freed = sum_of_rows(ledger->freed_rows) - ledger->cma;
    ledger->memtotal = ledger->total - ledger->reserved + ledger->freed;
    ledger->doubts = list_doubts(facts);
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

struct ledger draw_up_ledger(const struct boot *boot, const struct kernel *kernel,
                             const struct holdings *holdings)
{
    struct ledger ledger = {.unmanaged = UNKNOWN,
                            .total = UNKNOWN,
                            .reserved = UNKNOWN,
                            .cma = UNKNOWN,
                            .unexplained = UNKNOWN,
                            .freed = UNKNOWN,
                            .memtotal = UNKNOWN,
                            .owners = list_owners(holdings)};
    if (boot->first[TOTALS])
        balance(&ledger, &(struct facts){.boot = boot, .kernel = kernel, .holdings = holdings});
    count_ram(&ledger, boot, &holdings->ram);
    return ledger;
}
