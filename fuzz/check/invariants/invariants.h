/* The invariants. One that is broken leaves through bp_fail. Each file uses only those above it. */
#ifndef BOOTPROOF_CHECK_INVARIANTS_INVARIANTS_H
#define BOOTPROOF_CHECK_INVARIANTS_INVARIANTS_H

#include "check/report/finding.h"
#include "check/state/blocks.h"
#include "check/state/oracle.h"

/* block.c. Where the subject's policy puts the block, and the checks of the one it gave. */
struct bp_result bph_expected_place(const struct bph_checker *checker, const struct bp_call *call);
void bph_check_block(const struct bph_checker *checker, const struct bp_call *call,
                     struct bp_result expected, const struct bph_block *given);

/* contents.c, for subjects with an arena. It comes before each start, and before each call. */
void bph_clear_arena(const struct bph_checker *checker);
void bph_ready_arena(const struct bph_checker *checker, const struct bp_call *call);
/* Takes back the range of an add that has failed. */
void bph_close_range(const struct bph_checker *checker, const struct bp_call *call);
/* Fills a new block. If it replaces a live one, it must first hold what that did. */
void bph_fill_block(const struct bp_call *call, const struct bph_block *block,
                    const struct bph_block *replaced);
/* Checks every live block, and the bytes on both sides of each pool. */
void bph_check_arena(const struct bph_checker *checker);

/* refusal.c, for subjects with must_fit. These come before the model takes the call. */
bool bph_promises_recovery(const struct bph_checker *checker);
bool bph_may_refuse(const struct bph_checker *checker, const struct bp_call *call);
void bph_check_recovery(struct bph_checker *checker, const struct bp_call *call,
                        enum bp_status status);

/* map.c. Compares what a save has left in bph_map with the model. */
void bph_check_saved_map(const struct bph_checker *checker);

/* metadata.c. Checks the subject's own records, and brings the model's up to date. */
void bph_check_metadata(struct bph_checker *checker, const struct bp_call *call);

/* release.c. Calls a subject, and checks only the blocks that a release hands over. */
struct bp_answer bph_ask_to_release(struct bph_checker *checker, const struct bp_subject *subject,
                                    const struct bp_call *call);

static inline struct bp_answer bph_ask(struct bph_checker *checker,
                                       const struct bp_subject *subject, const struct bp_call *call)
{
    bph_progress->beat++;
    return call->op == BP_OP_RELEASE ? bph_ask_to_release(checker, subject, call)
                                     : subject->call(call);
}

void bph_release_forget(void);
/* How many blocks of that order the free pages make. Their edges add a few. */
uint64_t bph_release_size(const struct bph_checker *checker, uint64_t max_order);

/* What the model says of a call before the subject is asked. */
struct bph_forecast {
    enum bp_status status;
    bool takes_block; /* the call is valid, and asks for one */
    bool must_refuse; /* with any status */
    uint64_t place;   /* of the block, if the status is BP_OK */
};

/* answer.c. Makes the call in the model, and in the reference if there is one, and compares. */
void bph_check_answer(struct bph_checker *checker, const struct bp_call *call,
                      struct bph_forecast forecast, const struct bp_answer *actual);

/* sets.c. Compares the lists and totals of the subject, or of its reference, with the model's. */
void bph_check_state(struct bph_checker *checker, const struct bp_subject *subject,
                     bool call_failed);
/* Whether the model and the subject's storage are as when they last agreed. If not, the caller must
 * check them now. */
bool bph_state_is_as_checked(struct bph_checker *checker);
/* Walking a bootmem takes time in the square of its nodes, so with many it takes turns. */
bool bph_state_is_due(const struct bph_checker *checker);

#endif
