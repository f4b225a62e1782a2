/* Makes targets, which the harness runs, of subjects. */
#ifndef BOOTPROOF_SUBJECTS_TARGETS_H
#define BOOTPROOF_SUBJECTS_TARGETS_H

#include "drive/commands/options.h"
#include "library/library.h"

struct bph_target bph_target_of(const struct bp_subject *subject);
struct bph_target bph_library_target(enum bph_allocator allocator);

/* Those of a subject's program. NULL stands for all the library's. */
struct bph_targets bph_targets_of(const struct bp_subject *subject);

/* What is wrong with an adapter's table, or NULL. */
const char *bph_flaw_in(const struct bp_subject *subject);

#endif
