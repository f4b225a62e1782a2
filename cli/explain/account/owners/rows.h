/* Amounts of memory by name. */
#ifndef EXPLAIN_ROWS_H
#define EXPLAIN_ROWS_H

#include "owners.h"
#include "replay/holdings.h"

enum basis {
    NO_BASIS, /* a total, or what is left of one */
    LOGGED,
    COMPUTED,
    PARTLY_COMPUTED = LOGGED | COMPUTED,
};

struct row {
    struct label name;
    struct label source; /* the calling function, or else the line */
    size_t more_sources;
    int64_t bytes;
    enum basis basis;
    enum owner owner;
    bool named_after_caller; /* for want of a better name */
};

typedef LIST(struct row) row_list;

/* One for each owner, largest first. */
row_list list_owners(const struct holdings *holdings);

/* Leaves one row of each name, with the source that gave it most, and the largest row first. */
void merge_rows(row_list *rows);

int64_t sum_of_rows(row_list rows);
int64_t bytes_of_owner(row_list rows, enum owner owner);

#endif
