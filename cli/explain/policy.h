/* The settings of memblock that a log does not state. */
#ifndef EXPLAIN_POLICY_H
#define EXPLAIN_POLICY_H

#include "predictor.h"
#include "replay.h"

/* Also lists the settings in the replay, each with its reason. */
struct policy infer_policy(struct replay *replay, const struct boot *boot, call_list calls,
                           struct overrides overrides);

/* Counts the placements in the replay, and gives the most regions that a set had. */
size_t run_calls(struct replay *replay, const struct boot *boot, call_list calls,
                 struct policy policy, FILE *trace);

bool has_own_limit(const struct record *request);

#endif
