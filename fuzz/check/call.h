/* One call of one subject, with every invariant checked. */
#ifndef BOOTPROOF_CHECK_CALL_H
#define BOOTPROOF_CHECK_CALL_H

#include "state/checker.h"

/* The checker must be all zeros or have been started before. */
void bph_checker_start(struct bph_checker *checker, const struct bp_subject *subject,
                       const struct bp_subject *reference, struct bp_setup setup);
/* Makes a call that bph_takes_call has passed, and checks every invariant. */
void bph_check_call(struct bph_checker *checker, const struct bp_call *call,
                    struct bp_answer *answer);
/* The checks that wait for the end of a run. */
void bph_checker_finish(struct bph_checker *checker);

#endif
