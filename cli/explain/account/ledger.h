/* The account from the firmware's RAM to MemTotal. All figures are bytes, or UNKNOWN.
 *
 *   ram - unmanaged = total
 *   total - reserved + freed = memtotal
 *   the owners + unexplained = reserved + cma
 *   the rows of what is freed = freed + cma
 *
 * CMA stands apart because the kernel's Memory: line keeps it apart. */
#ifndef EXPLAIN_LEDGER_H
#define EXPLAIN_LEDGER_H

#include "account/owners/owners.h"
#include "replay/holdings.h"

struct row {
    struct label name;
    struct label source; /* the calling function, or else the line */
    size_t more_sources;
    int64_t bytes;
    enum owner owner;
    bool named_after_caller; /* for want of a better name */
};

typedef LIST(struct row) row_list;

struct ledger {
    int64_t ram;
    const char *ram_source;
    int64_t unmanaged;
    struct label unmanaged_source;
    int64_t total;
    int64_t reserved;
    int64_t cma;
    int64_t unexplained;
    int64_t freed;
    int64_t memtotal;
    int64_t uncounted_huge_pages; /* in reserved, though not in the kernel's figure for it */
    bool ends_early; /* more was freed after the log's end, so memtotal is only a lower bound */
    row_list owners; /* largest first, like the next */
    row_list freed_rows;
};

struct ledger draw_up_ledger(const struct boot *boot, const struct holdings *holdings);
void ledger_destroy(struct ledger *ledger);

int64_t sum_of_rows(row_list rows);
int64_t bytes_of_owner(const struct ledger *ledger, enum owner owner);

#endif
