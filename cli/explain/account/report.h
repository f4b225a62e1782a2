/* All that explain finds in one log. */
#ifndef EXPLAIN_REPORT_H
#define EXPLAIN_REPORT_H

#include "ledger.h"
#include "replay/outcome.h"

struct report {
    const char *name;
    struct label release; /* of the kernel, or empty */
    struct bph_text text;
    record_list records;
    struct boot boot;
    struct kernel kernel;
    struct holdings holdings;
    struct replay replay;
    struct ledger ledger;
    int64_t real_memtotal; /* from --meminfo or the log itself, or UNKNOWN */
    struct note death;     /* why the boot died, or empty */
    note_list notes;
};

void report_destroy(struct report *report);

/* The MemTotal in a copy of /proc/meminfo, or UNKNOWN. Frees the text. */
int64_t read_memtotal(struct bph_text text);

/* The real MemTotal less the log's, or UNKNOWN. */
int64_t memtotal_difference(const struct report *report);

#endif
