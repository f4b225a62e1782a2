/* One pass over a boot's memblock calls, under one policy. */
#ifndef EXPLAIN_PREDICTION_H
#define EXPLAIN_PREDICTION_H

#include "predictor.h"
#include "replay/outcome.h"

/* Counts the placements in the replay, and gives the most regions that a set had. */
size_t run_calls(struct replay *replay, const struct boot *boot, call_list calls,
                 struct policy policy, FILE *trace);

/* Whether a request's max_addr is an address, and not a code for the current limit. */
bool has_own_limit(const struct record *request);

#endif
