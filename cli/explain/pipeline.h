/* From the bytes of a log to a finished report. */
#ifndef EXPLAIN_PIPELINE_H
#define EXPLAIN_PIPELINE_H

#include "account/report.h"

struct question {
    const char *name; /* of the log, safe to print */
    size_t boot;      /* 0: choose one */
    struct overrides overrides;
    int64_t real_memtotal; /* from --meminfo, or UNKNOWN */
    FILE *trace;           /* may be NULL */
};

/* Takes the text over. False if it has no such boot; the report must be destroyed either way. */
bool make_report(struct report *report, struct bph_text text, const struct question *question);

#endif
