#include "ledger.h"

#include "read/freeing.h"
#include "shares.h"

#include <stdlib.h>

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

struct ledger draw_up_ledger(const struct boot *boot, const struct kernel *kernel,
                             const struct holdings *holdings)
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
    return ledger;
}
