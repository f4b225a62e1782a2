/* Which calls a plain subject takes, and the ones among them that the model has no place for. */
#ifndef BOOTPROOF_CHECK_STATE_PLAIN_RULES_H
#define BOOTPROOF_CHECK_STATE_PLAIN_RULES_H

#include "checker.h"

/* What a heap with memory of its own is said to have been given: all that a pointer can reach. */
#define BPH_OWN_BASE UINT64_C(0x1000)
#define BPH_OWN_SIZE ((uint64_t)UINTPTR_MAX - 2 * BPH_OWN_BASE)

/* Where a range allocator's memory usually starts. */
#define BPH_RANGE_BASE UINT64_C(0x4000000)

/* The memory that it is given first, unless a larger or stranger one is tried. */
struct bp_region bph_usual_arena(const struct bp_subject *subject);

/* Turns a calloc's size into that of the whole block, with each element's in old_size. Gives false
 * if the subject does not take the call. */
bool bph_suits_plain(const struct bph_checker *checker, struct bp_call *call);

/* A request for nothing, a free of what that gave, or a second free of a block. */
bool bph_is_odd_call(const struct bph_checker *checker, const struct bp_call *call);
bool bph_frees_twice(const struct bph_checker *checker, const struct bp_call *call);

/* Keeps up with the blocks of size 0 and the last free. Comes after each call. */
void bph_note_odd_blocks(struct bph_checker *checker, const struct bp_call *call,
                         const struct bp_answer *answer);

/* Of a calloc as a trace has it: UINT64_MAX if the product does not fit a size_t. */
uint64_t bph_calloc_size(const struct bp_call *call);

#endif
