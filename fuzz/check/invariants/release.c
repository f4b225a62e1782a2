/* The release invariant. */
#include "invariants.h"

#include <inttypes.h>

static struct {
    bool is_open;
    struct bph_checker *unplanned; /* set until the first block */
    const struct bp_call *call;
    uint64_t page_size;
    uint64_t max_order;
    uint64_t pages;
    struct bpm_ranges ordered; /* the runs whose order and blocks the headers fix */
    size_t next_ordered;
    struct bpm_ranges due; /* what may follow them, in any blocks */
} release;

static void plan_release(const struct bph_checker *checker)
{
    const struct bpm_bootmem *bootmem = &checker->bootmem;
    if (checker->is_bootmem)
        bpm_subtract(&release.ordered, &bootmem->free, &bootmem->bitmaps);
    else
        bpm_memblock_releasable(&checker->memblock, &release.ordered);
    for (size_t i = 0; checker->is_bootmem && i < bootmem->bitmaps.count; i++)
        bpm_change(&release.due, BPM_ADD, bootmem->bitmaps.at[i]);
}

/* Afterwards, due is all that is still to come. */
static void forget_order(void)
{
    for (; release.next_ordered < release.ordered.count; release.next_ordered++) {
        struct bp_region run = release.ordered.at[release.next_ordered];
        bpm_change(&release.due, BPM_ADD, bpm_between(run.base, run.end));
    }
}

static void begin_release(struct bph_checker *checker, const struct bp_subject *subject,
                          const struct bp_call *call)
{
    release.is_open = true;
    release.page_size = checker->setup.page_size;
    release.max_order = call->value;
    release.pages = release.due.count = release.ordered.count = release.next_ordered = 0;
    release.call = call;
    release.unplanned = subject->traits & BP_CONFORMS ? NULL : checker;
    if (!release.unplanned && bph_refusal(checker, call) == BP_OK)
        plan_release(checker);
}

/* Other subjects may move their records before the first block, and choose their own blocks. */
static void plan_late(void)
{
    if (!release.unplanned)
        return;
    bph_check_metadata(release.unplanned, release.call);
    plan_release(release.unplanned);
    forget_order();
    release.unplanned = NULL;
}

__attribute__((noreturn)) static void reject(struct bp_region block, const char *objection)
{
    forget_order();
    bph_picture_set("still due", &release.due);
    bph_picture_range("released", block);
    bp_fail("release", "the block %s %s", bph_show_region(block), objection);
}

static void check_is_due(struct bp_region block, uint64_t size)
{
    if (bpm_bytes_in(&release.due, block) != size)
        reject(block, "has pages that are not free, or that were handed over before");
}

static void take_in_order(struct bp_region block, uint64_t size)
{
    struct bp_region *run = &release.ordered.at[release.next_ordered];
    struct bp_region expected =
        bpm_first_block(*run, (bpm_wide)release.page_size << release.max_order);
    if (block.base != expected.base || block.end != expected.end) {
        forget_order();
        check_is_due(block, size);
        bph_picture_range("expected", expected);
        bph_picture_range("released", block);
        bp_fail("release", "expected the block %s, but got %s", bph_show_region(expected),
                bph_show_region(block));
    }
    run->base = block.end;
    release.next_ordered += run->base == run->end;
}

void bp_released(uint64_t base, uint32_t order)
{
    bph_progress->beat++;
    if (!release.is_open)
        bp_fail("release", "a block at 0x%" PRIx64 " is handed over outside a release", base);
    if (order > release.max_order || order > BP_MAX_ORDER)
        bp_fail("release", "the block at 0x%" PRIx64 " has order %" PRIu32 ", above %" PRIu64, base,
                order, release.max_order);
    plan_late();
    uint64_t size = release.page_size << order;
    struct bp_region block = bpm_range(base, size);
    if (base % size)
        reject(block, "is not aligned to its size");
    if (release.next_ordered < release.ordered.count) {
        take_in_order(block, size);
    } else {
        check_is_due(block, size);
        bpm_change(&release.due, BPM_ERASE, block);
    }
    release.pages += UINT64_C(1) << order;
}

static void end_release(const struct bp_answer *answer)
{
    release.is_open = false;
    if (answer->status != BP_OK)
        return;
    plan_late();
    forget_order();
    if (release.due.count) {
        bph_picture_range("kept back", release.due.at[0]);
        bp_fail("release", "%s is never handed over", bph_show_region(release.due.at[0]));
    }
    if (answer->value != release.pages)
        bp_fail("release", "0x%" PRIx64 " pages are handed over, but the count is 0x%" PRIx64,
                release.pages, answer->value);
}

struct bp_answer bph_ask_to_release(struct bph_checker *checker, const struct bp_subject *subject,
                                    const struct bp_call *call)
{
    begin_release(checker, subject, call);
    struct bp_answer answer = subject->call(call);
    end_release(&answer);
    return answer;
}

void bph_release_forget(void)
{
    release.is_open = false;
}

uint64_t bph_release_size(const struct bph_checker *checker, uint64_t max_order)
{
    if (checker->is_retired || max_order > BP_MAX_ORDER)
        return 0;
    return bph_model_figure(checker, BPH_FREE_PAGES) >> max_order;
}
