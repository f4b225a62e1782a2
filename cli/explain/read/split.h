/* Where one boot ends in a log, and the next begins. */
#ifndef EXPLAIN_SPLIT_H
#define EXPLAIN_SPLIT_H

#include "read/lines/record.h"

struct choice {
    size_t start; /* indexes of records */
    size_t end;
    size_t number; /* from 1; 0 if there is no such boot */
    size_t boots;
};

/* The boot with this number or, given 0, the last that ran its course. */
struct choice choose_boot(record_list records, size_t number);

bool is_banner(const struct record *record);

#endif
