/* What became of the calls of each operation, over all the runs of a program. */
#ifndef BOOTPROOF_CHECK_REPORT_COUNTS_H
#define BOOTPROOF_CHECK_REPORT_COUNTS_H

#include "trace/step.h"

#include <stdio.h>

struct bph_call_counts {
    uint64_t made;
    uint64_t succeeded;
    uint64_t refused;  /* by the subject, and rightly */
    uint64_t declined; /* left out, as the subject does not take them */
    uint64_t known;    /* ended a run at a known fault */
    uint64_t chances;  /* steps of fuzzer inputs, before any release */
};

struct bph_counts {
    struct bph_call_counts of[BPH_OP_LIMIT];
    uint64_t inputs;
};

extern struct bph_counts *bph_counts;

/* From now on, this process counts for itself alone. */
void bph_count_privately(void);

struct bph_call_counts bph_counts_total(void);
void bph_counts_write(FILE *out, const struct bp_subject *subject);

/* What makes a run long enough for no success to be a finding. A few inputs are somebody's chosen
 * cases, and may well be all refusals. */
#define BPH_ENOUGH_INPUTS 100U
#define BPH_ENOUGH_CHANCES 500U

/* Whether some operation of the subject has had so many chances, in so many inputs, and never succeeded.
 * Unless out is NULL, each such is reported there. */
bool bph_lacks_success(FILE *out, const struct bp_subject *subject, uint64_t inputs,
                       uint64_t chances);

#endif
