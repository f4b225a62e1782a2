/* The account from the firmware's RAM to MemTotal. All figures are bytes, or UNKNOWN.
 *
 *   ram - unmanaged = total
 *   the rows of what is unmanaged = unmanaged, if that is known
 *   total - reserved + freed = memtotal
 *   the owners + unexplained = reserved + cma
 *   the rows of what is freed = freed + cma
 *
 * CMA stands apart because the kernel's Memory: line keeps it apart. */
#ifndef EXPLAIN_LEDGER_H
#define EXPLAIN_LEDGER_H

#include "account/owners/rows.h"
#include "account/rules/doubts.h"

struct ledger {
    int64_t ram;
    const char *ram_source;
    int64_t unmanaged;
    struct label unmanaged_source;
    row_list unmanaged_rows;
    struct row open_limit; /* see struct limits */
    int64_t total;
    int64_t reserved;
    int64_t cma;
    int64_t unexplained;
    int64_t freed;
    int64_t memtotal;
    int64_t most_memtotal;
    bool lends_cma;
    int64_t uncounted_huge_pages; /* in reserved, though not in the kernel's figure for it */
    doubt_list doubts;            /* if there are any, memtotal is only a lower bound */
    row_list owners;              /* largest first, like the next */
    row_list freed_rows;
};

/* From the total on. count_ram adds what lies above that. */
struct ledger draw_up_ledger(const struct boot *boot, const struct kernel *kernel,
                             const struct holdings *holdings);
void ledger_destroy(struct ledger *ledger);

/* MemTotal if the log settles it, or else UNKNOWN. */
static inline int64_t exact_memtotal(const struct ledger *ledger)
{
    return ledger->doubts.count == 0 ? ledger->memtotal : UNKNOWN;
}

#endif
