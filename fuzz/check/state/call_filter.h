/* Keeps from a subject the calls that it has not said it takes. */
#ifndef BOOTPROOF_CHECK_STATE_CALL_FILTER_H
#define BOOTPROOF_CHECK_STATE_CALL_FILTER_H

#include "checker.h"

/* Fills in what the subject fixes, and says whether it takes the call. */
bool bph_takes_call(const struct bph_checker *checker, struct bp_call *call);

#endif
