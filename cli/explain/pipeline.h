/* From the bytes of a log to a finished report. */
#ifndef EXPLAIN_PIPELINE_H
#define EXPLAIN_PIPELINE_H

#include "account/report.h"

/* Every trace that we write begins so. */
#define TRACE_MARK "bootproof-trace 1\n# A boot of Linux"

struct question {
    const char *name; /* of the log, safe to print */
    size_t boot;      /* 0: choose one */
    struct overrides overrides;
    struct evidence evidence;
    FILE *trace; /* may be NULL */
};

/* Takes the text over. False if it has no such boot; the report must be destroyed either way. */
bool make_report(struct report *report, struct bph_text text, const struct question *question);

#endif
