/* All that explain finds in one log. */
#ifndef EXPLAIN_REPORT_H
#define EXPLAIN_REPORT_H

#include "ledger.h"
#include "replay.h"

struct question {
    const char *name; /* of the log, safe to print */
    size_t boot;      /* 0: choose one */
    struct overrides overrides;
    int64_t real_memtotal; /* from --meminfo, or UNKNOWN */
    FILE *trace;           /* may be NULL */
};

struct report {
    const char *name;
    struct label kernel; /* its version, or empty */
    struct bph_text text;
    record_list records;
    struct boot boot;
    struct holdings holdings;
    struct replay replay;
    struct ledger ledger;
    int64_t real_memtotal; /* from --meminfo or the log itself, or UNKNOWN */
    struct note death;     /* why the boot died, or empty */
    note_list notes;
};

/* Takes the text over. False if it has no such boot; the report must be destroyed either way. */
bool make_report(struct report *report, struct bph_text text, const struct question *question);
void report_destroy(struct report *report);

/* The MemTotal in a copy of /proc/meminfo, or UNKNOWN. Frees the text. */
int64_t read_memtotal(struct bph_text text);

/* The real MemTotal less the log's, or UNKNOWN. */
int64_t memtotal_difference(const struct report *report);

/* Fills in the death and the notes. */
void write_notes(struct report *report);

/* Adds what would mislead in a comparison. */
void note_comparison(struct report *report, const struct report *against);

#endif
