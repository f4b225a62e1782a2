/* The settings of memblock that a log does not state. */
#ifndef EXPLAIN_POLICY_H
#define EXPLAIN_POLICY_H

#include "prediction.h"

/* Also lists the settings in the replay, each with its reason. */
struct policy infer_policy(struct replay *replay, const struct boot *boot, call_list calls,
                           struct overrides overrides);

#endif
