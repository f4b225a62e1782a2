/* One subject beside its model. A broken invariant leaves through bp_fail. */
#ifndef BOOTPROOF_CHECKER_H
#define BOOTPROOF_CHECKER_H

#include "finding.h"
#include "model/bootmem_model.h"
#include "model/memblock_model.h"

struct bph_checker {
    const struct bp_subject *subject;
    uint32_t traits; /* with those that BP_CONFORMS implies */
    bool is_bootmem;
    bool is_retired;
    struct bp_setup setup;
    uint64_t granularity;
    uint64_t top;             /* no range ends above this, unless it is UINT64_MAX */
    struct bpm_ranges blocks; /* live, and tagged with serial numbers so that they stay apart */
    uint32_t serial;
    struct bp_region metadata[BP_MAX_METADATA];
    size_t metadata_count;
    struct bpm_memblock memblock;
    struct bpm_bootmem bootmem;
};

static inline bool bph_supports(const struct bp_subject *subject, unsigned op)
{
    return subject->operations >> op & 1;
}

static inline const struct bpm_ranges *bph_memory(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.memory : &checker->memblock.sets[BP_MEMORY];
}

static inline const struct bpm_ranges *bph_taken(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.owned : &checker->memblock.sets[BP_RESERVED];
}

static inline const struct bpm_ranges *bph_free_ranges(const struct bph_checker *checker)
{
    return checker->is_bootmem ? &checker->bootmem.free : &checker->memblock.free;
}

/* checker.c. The checker must be all zeros or have been started before. */
void bph_checker_start(struct bph_checker *checker, const struct bp_subject *subject,
                       struct bp_setup setup);
/* Makes a call that bph_admit has passed, and checks every invariant. */
struct bp_answer bph_check_call(struct bph_checker *checker, const struct bp_call *call);
/* Calls a subject and checks nothing. */
struct bp_answer bph_ask(struct bph_checker *checker, const struct bp_subject *subject,
                         const struct bp_call *call);

/* admit.c: fills in what the subject fixes, and says whether it takes the call. */
bool bph_admit(const struct bph_checker *checker, struct bp_call *call);

/* oracle.c: the model's answers. bph_refusal is BP_OK unless the call is retired, invalid or, in
 * bootmem, busy or full. The next three take only calls that are not refused. */
enum bp_status bph_refusal(const struct bph_checker *checker, const struct bp_call *call);
struct bp_result bph_model_find(const struct bph_checker *checker, struct bp_request request);
enum bp_status bph_model_take(struct bph_checker *checker, struct bp_region block);
struct bp_answer bph_model_call(struct bph_checker *checker, const struct bp_call *call);
uint64_t bph_model_figure(const struct bph_checker *checker, enum bph_figure figure);

/* check_block.c. Where the subject's policy puts the block, and the checks of the one it gave. */
struct bp_result bph_expected_place(const struct bph_checker *checker, const struct bp_call *call);
void bph_check_block(const struct bph_checker *checker, const struct bp_call *call,
                     struct bp_result expected, uint64_t address);

/* check_state.c. The first checks the subject's metadata, and brings the model's up to date. */
void bph_check_metadata(struct bph_checker *checker, const struct bp_call *call);
void bph_check_state(struct bph_checker *checker, const struct bp_subject *subject,
                     bool call_failed);

/* check_release.c. bp_released checks the blocks that come between these two. */
void bph_release_begin(struct bph_checker *checker, const struct bp_subject *subject,
                       const struct bp_call *call);
void bph_release_end(const struct bp_answer *answer);
void bph_release_forget(void);
/* How many blocks of that order the free pages make. Their edges add a few. */
uint64_t bph_release_size(const struct bph_checker *checker, uint64_t max_order);

#endif
