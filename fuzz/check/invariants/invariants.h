/* The invariants. One that is broken leaves through bp_fail. Each file uses only those above it. */
#ifndef BOOTPROOF_CHECK_INVARIANTS_INVARIANTS_H
#define BOOTPROOF_CHECK_INVARIANTS_INVARIANTS_H

#include "check/report/finding.h"
#include "check/state/oracle.h"

/* block.c. Where the subject's policy puts the block, and the checks of the one it gave. */
struct bp_result bph_expected_place(const struct bph_checker *checker, const struct bp_call *call);
void bph_check_block(const struct bph_checker *checker, const struct bp_call *call,
                     struct bp_result expected, uint64_t address);

/* metadata.c. Checks the subject's own records, and brings the model's up to date. */
void bph_check_metadata(struct bph_checker *checker, const struct bp_call *call);

/* release.c. Calls a subject, and checks only the blocks that a release hands over. */
struct bp_answer bph_ask(struct bph_checker *checker, const struct bp_subject *subject,
                         const struct bp_call *call);
void bph_release_forget(void);
/* How many blocks of that order the free pages make. Their edges add a few. */
uint64_t bph_release_size(const struct bph_checker *checker, uint64_t max_order);

/* sets.c. Compares the lists and totals of the subject, or of its reference, with the model's. */
void bph_check_state(struct bph_checker *checker, const struct bp_subject *subject,
                     bool call_failed);

#endif
