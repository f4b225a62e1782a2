/* The ledger and the comparison as lines of a table, for the terminal and the page alike. */
#ifndef EXPLAIN_TABLE_H
#define EXPLAIN_TABLE_H

#include "account/report.h"

enum role {
    LEVEL, /* an amount of memory */
    STEP,  /* from one level to the next, signed */
    PART,  /* of the step above it */
};

struct entry {
    enum role role;
    struct row row;
    int64_t kib; /* rounded so that the parts add up to their step */
    bool unexplained;
};

typedef LIST(struct entry) entry_list;

/* Owners past the most that are wanted, and those under a KiB, share one line. */
entry_list list_entries(const struct report *report, size_t most_owners);

struct change {
    enum role role;
    struct label name;
    bool is_owner;
    int64_t before; /* bytes, or UNKNOWN, like the next */
    int64_t after;
};

typedef LIST(struct change) change_list;

/* The levels and steps of two ledgers, with the parts that differ, largest change first. */
change_list list_changes(const struct report *before, const struct report *after);

static inline int64_t growth(const struct change *change)
{
    bool known = change->before != UNKNOWN && change->after != UNKNOWN;
    return known ? change->after - change->before : UNKNOWN;
}

/* To the nearest KiB; "?" if it is unknown. */
struct label kib_figure(int64_t bytes, bool with_sign);

/* "log", "rule", "both", or empty. */
const char *basis_word(enum basis basis);

/* Such as "47 of 47 placements match". */
struct label replay_verdict(const struct replay *replay);
struct note describe_miss(const struct miss *miss);

/* What our allocator released, beside the kernel's figure. Empty if the log has none. */
struct note describe_release(const struct report *report);

#endif
