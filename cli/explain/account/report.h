/* All that explain finds in one log. */
#ifndef EXPLAIN_REPORT_H
#define EXPLAIN_REPORT_H

#include "ledger.h"
#include "ram/firmware.h"
#include "read/evidence/evidence.h"
#include "replay/outcome.h"

/* Whether and how the memory of a row can be had back. */
struct advice {
    struct label name;
    const char *text;
};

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
    struct firmware firmware;
    struct real_total real; /* from the evidence, or the log itself */
    struct note answer;     /* empty if the boot died */
    LIST(struct advice) advice;
    struct note death; /* why the boot died, or empty */
    note_list notes;
};

void report_destroy(struct report *report);

/* Whether the log lacks its start, its Memory: line, or lines in between. */
bool is_excerpt(const struct report *report);
bool lacks_start(const struct report *report);

/* The real MemTotal less the log's, or UNKNOWN. It is 0 if they agree but for rounding. */
int64_t memtotal_difference(const struct report *report);

/* Whether the real MemTotal shows that the log's, or its bound, is wrong. */
bool memtotal_conflicts(const struct report *report);

#endif
