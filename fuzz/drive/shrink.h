#ifndef BOOTPROOF_SHRINK_H
#define BOOTPROOF_SHRINK_H

#include "check/run.h"

/* Runs a trace in a quiet child. Needs bph_share_progress. */
enum bph_outcome bph_try_trace(const struct bph_target *target, const struct bph_trace *trace,
                               unsigned hang_ms);

#define BPH_SHRINKING_MS 30000U

enum bph_aim {
    BPH_SAME_FINDING,
    BPH_PLAINEST_FINDING, /* of any invariant, with the fewest needs, in a bounded number of tries */
};

/* bph_progress holds the trace's finding. Makes the trace as small as still fails the same way,
 * and leaves that finding in bph_progress. If the failure does not come again, it only cuts the
 * trace after the failing step, and gives false. */
bool bph_shrink(const struct bph_target *target, struct bph_trace *trace, unsigned most_ms,
                enum bph_aim aim);

/* Writes the trace with each round on a line of its own and with its result, and then the trace's needs.
 * Here blocks lie where they did while it was shrunk, as they may not in another process. */
void bph_write_results(FILE *out, const struct bph_target *target, const struct bph_trace *trace);

/* Writes the trace, with the finding in bph_progress as its comment. */
void bph_write_finding(FILE *out, const struct bph_target *target, const struct bph_trace *trace);

#endif
