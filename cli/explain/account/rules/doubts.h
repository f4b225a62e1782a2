/* Why a log may not settle MemTotal. Each doubt is about memory that the ledger does not count as
 * freed, so its figure stays a lower bound. */
#ifndef EXPLAIN_DOUBTS_H
#define EXPLAIN_DOUBTS_H

#include "account/owners/rows.h"
#include "read/kernel.h"

struct facts {
    const struct boot *boot; /* which has its Memory: line */
    const struct kernel *kernel;
    const struct holdings *holdings;
    row_list owners;
    bool frees_too_much;
};

struct doubt {
    bool (*applies)(const struct facts *facts);
    const char *brief;
    const char *sentence;
};

typedef LIST(struct doubt) doubt_list;

doubt_list list_doubts(const struct facts *facts);
bool is_cma_surely_lent(const struct facts *facts);

/* The upper bound that goes with this lower one, or UNKNOWN. */
int64_t most_memtotal(const struct facts *facts, int64_t least);

/* Whether a search, such as grep, may have picked the log's lines. */
bool may_be_filtered(const struct boot *boot, const struct kernel *kernel);

#endif
