/* Allocators that are not like memblock: sound ones raise no alarm, and each fault is found. */
#include "drive/child.h"
#include "drive/exhaust/search.h"
#include "drive/shrink.h"
#include "heap.h"
#include "support.h"

#include <inttypes.h>

#define INPUTS 600U

/* The first finding of some random inputs. With none, every operation must have succeeded. */
static const char *fuzz(const struct bp_subject *subject)
{
    assert_null(bph_flaw_in(subject));
    *bph_counts = (struct bph_counts){0};
    for (uint64_t seed = 0; seed < INPUTS; seed++)
        if (strcmp(run_random(bph_target_of(subject), seed, NULL), "none") != 0)
            return bph_progress->finding.invariant;
    return bph_lacks_success(NULL, subject, 1, 0) ? "no-success" : "none";
}

static bool never(const struct bp_call *call, struct bp_region range)
{
    (void)call;
    (void)range;
    return false;
}

static void each_fault_of_a_heap_is_found(void **state)
{
    (void)state;
    static const char *const findings[] = {
        [HEAP_SOUND] = "none",
        [HEAP_OVERLAPS_NEXT_HEADER] = "crash contents",
        [HEAP_CLAIMS_TOO_MUCH] = "crash contents no-overlap",
        [HEAP_GIVES_TOO_LITTLE] = "extent",
        [HEAP_NEVER_MERGES] = "completeness recovery",
        [HEAP_SKIPS_EXACT_FIT] = "completeness",
        [HEAP_SIZE_WRAPS] = "limit",
        [HEAP_SIZE_IS_CUT] = "no-overlap limit",
        [HEAP_COPIES_TOO_LITTLE] = "contents",
        [HEAP_SCRIBBLES] = "contents",
        [HEAP_WRITES_PAST_END] = "contents",
        [HEAP_FREES_TWICE] = "refusal",
    };
    for (heap_fault = 0; heap_fault < BPH_COUNT(findings); heap_fault++) {
        const char *found = fuzz(&heap_subject);
        if (!strstr(findings[heap_fault], found))
            fail_msg("fault %d gives %s: %s", heap_fault, found, bph_progress->finding.message);
    }
}

static void a_leak_is_found_whatever_must_fit_says(void **state)
{
    (void)state;
    struct bp_subject subject = heap_subject;
    subject.must_fit = never;
    heap_fault = HEAP_SOUND;
    assert_string_equal(fuzz(&subject), "none");
    heap_fault = HEAP_NEVER_MERGES;
    assert_string_equal(fuzz(&subject), "recovery");
}

static void a_block_that_is_never_freed_is_checked_at_the_end(void **state)
{
    (void)state;
    const char *trace =
        MEMBLOCK_TRACE "\nadd 0x60000000 0x1000\nalloc 8 8\nalloc 8 8 => 0x60000018\n"
                       "free 0x60000018 8\n";
    heap_fault = HEAP_SOUND;
    assert_string_equal(run_text(bph_target_of(&heap_subject), trace), "none");
    heap_fault = HEAP_SCRIBBLES;
    assert_string_equal(run_text(bph_target_of(&heap_subject), trace), "contents");
}

static unsigned *starts;

static void count_start(const struct bp_setup *setup)
{
    ++*starts;
    heap_subject.start(setup);
}

/* A realloc follows its block, so a change to its base is no gain, though it still fails. */
static void shrinking_a_realloc_comes_to_an_end(void **state)
{
    (void)state;
    struct bp_subject subject = heap_subject;
    subject.start = count_start;
    struct bph_target target = bph_target_of(&subject);
    starts = bph_shared_memory(sizeof *starts);
    bph_share_progress();
    heap_fault = HEAP_COPIES_TOO_LITTLE;
    assert_string_equal(fuzz(&subject), "contents");
    struct bph_trace trace = bph_progress->decoded;
    assert_true(bph_shrink(&target, &trace, BPH_SHRINKING_MS, BPH_SAME_FINDING));
    assert_int_equal(trace.count, 3);
    assert_in_range(*starts, 1, 1000);
}

/* A typed map: for each unit, its type while it is free. */
#define UNIT 0x100U
#define UNITS 0x100U
#define HOLE (-1)

static int32_t types[UNITS];
static uint64_t aligns[UNITS];
static enum {
    SOUND,
    OLDEST_TYPE_WINS,
    IGNORES_TYPE,
    TAKES_WHAT_IS_TAKEN,
    REFUSAL_TAKES_A_PART,
    COUNTS_FROM_THE_START,
    NEVER_ALLOCATES,
} map_fault;

static void start_map(const struct bp_setup *setup)
{
    (void)setup;
    for (size_t unit = 0; unit < UNITS; unit++)
        types[unit] = HOLE;
}

static void paint(uint64_t base, uint64_t size, int32_t type)
{
    for (uint64_t unit = base / UNIT; unit * UNIT < base + size; unit++)
        if (map_fault != OLDEST_TYPE_WINS || type == HOLE || types[unit] == HOLE)
            types[unit] = type;
}

static uint64_t free_from(uint64_t base, bool of_one_type)
{
    uint64_t unit = base / UNIT;
    while (unit < UNITS && types[unit] != HOLE &&
           (!of_one_type || types[unit] == types[base / UNIT]))
        unit++;
    return unit * UNIT - base;
}

static struct bp_answer take(uint64_t base, uint64_t size, uint64_t align)
{
    paint(base, size, HOLE);
    aligns[base / UNIT] = align;
    return (struct bp_answer){.value = base};
}

static struct bp_answer allocate_typed(const struct bp_call *call)
{
    for (uint64_t base = 0; base < UNITS * UNIT && map_fault != NEVER_ALLOCATES;
         base += call->align)
        if ((types[base / UNIT] == call->nid || map_fault == IGNORES_TYPE) &&
            free_from(base, true) >= call->size)
            return take(base, call->size, call->align);
    return (struct bp_answer){.status = map_fault == NEVER_ALLOCATES ? BP_FULL : BP_NOMEM};
}

static struct bp_answer call_map(const struct bp_call *call)
{
    uint64_t base = call->base;
    switch (call->op) {
    case BP_OP_ALLOC:
        return allocate_typed(call);
    case BP_OP_FREE_SIZE:
        while (map_fault == COUNTS_FROM_THE_START && base && types[base / UNIT - 1] != HOLE)
            base -= UNIT;
        return (struct bp_answer){.value = free_from(base, true)};
    case BP_OP_ALLOC_AT:
    case BP_OP_RESERVE:
        if (free_from(base, false) >= call->size || map_fault == TAKES_WHAT_IS_TAKEN)
            return take(base, call->size, UNIT);
        if (map_fault == REFUSAL_TAKES_A_PART)
            paint(base, UNIT, HOLE);
        return (struct bp_answer){.status = BP_BUSY};
    default:
        if (call->op == BP_OP_FREE && call->align != aligns[base / UNIT] && call->align != UNIT)
            bp_fail("align", "a block is freed with another alignment than it was asked for with");
        paint(base, call->size, call->op == BP_OP_REMOVE ? HOLE : call->nid);
        return bph_status_answer(BP_OK);
    }
}

/* One region for each unit, from the top down. */
static size_t list_map(enum bp_list which, struct bp_region *regions, size_t room)
{
    size_t count = 0;
    for (uint64_t unit = UNITS; which == BP_LIST_FREE && unit-- > 0 && count < room;)
        if (types[unit] != HOLE)
            regions[count++] = (struct bp_region){unit * UNIT, (unit + 1) * UNIT, types[unit], 0};
    return which == BP_LIST_FREE ? count : BP_UNLISTED;
}

static bool refuses_to_reserve(const struct bp_call *call, const struct bp_usage *range)
{
    return call->op == BP_OP_RESERVE && range->free < call->size;
}

/* A block has one type. */
static bool spans_types(const struct bp_call *call)
{
    return call->op == BP_OP_ALLOC_AT && free_from(call->base, true) < call->size &&
           free_from(call->base, false) >= call->size;
}

static const struct bp_subject map = {
    .name = "map",
    .operations = BP_OP_BIT(BP_OP_ADD) | BP_OP_BIT(BP_OP_REMOVE) | BP_OP_BIT(BP_OP_RESERVE) |
                  BP_OP_BIT(BP_OP_ALLOC) | BP_OP_BIT(BP_OP_FREE) | BP_OP_BIT(BP_OP_ALLOC_AT) |
                  BP_OP_BIT(BP_OP_FREE_SIZE),
    .start = start_map,
    .call = call_map,
    .placement = BP_PLACE_LOWEST,
    .traits = BP_TYPED | BP_UNSORTED | BP_UNMERGED | BP_TAKES_ANY_SIZE,
    .address_bits = 16,
    .granularity = UNIT,
    .page_size = UNIT,
    .list = list_map,
    .declines = spans_types,
    .refuses = refuses_to_reserve,
};

static const char *const map_findings[] = {
    [SOUND] = "none",
    [OLDEST_TYPE_WINS] = "state",
    [IGNORES_TYPE] = "limit",
    [TAKES_WHAT_IS_TAKEN] = "refusal",
    [REFUSAL_TAKES_A_PART] = "atomicity",
    [COUNTS_FROM_THE_START] = "result",
    [NEVER_ALLOCATES] = "no-success",
};

static void each_fault_of_a_typed_map_is_found(void **state)
{
    (void)state;
    for (map_fault = 0; map_fault < BPH_COUNT(map_findings); map_fault++) {
        const char *found = fuzz(&map);
        if (strcmp(map_findings[map_fault], found) != 0)
            fail_msg("fault %d gives %s: %s", map_fault, found, bph_progress->finding.message);
    }
}

static void a_search_finds_each_in_two_calls(void **state)
{
    (void)state;
    struct bph_target target = bph_target_of(&map);
    struct bph_coverage coverage;
    for (map_fault = SOUND + 1; map_fault < NEVER_ALLOCATES; map_fault++) {
        assert_int_equal(bph_search(&target, (struct bph_bounds){3, 3, 0, true}, &coverage),
                         BPH_FOUND);
        assert_string_equal(bph_progress->finding.invariant, map_findings[map_fault]);
        assert_int_equal(bph_progress->decoded.count, map_fault == TAKES_WHAT_IS_TAKEN ? 1 : 2);
    }
}

static void merging_spares_sequences_and_reaches_an_end(void **state)
{
    (void)state;
    struct bph_target target = bph_target_of(&map);
    struct bph_coverage merged;
    struct bph_coverage whole;
    map_fault = SOUND;
    assert_int_equal(bph_search(&target, (struct bph_bounds){3, 1, 0, false}, &whole), BPH_HELD);
    assert_int_equal(bph_search(&target, (struct bph_bounds){0, 1, 0, true}, &merged), BPH_HELD);
    assert_true(merged.is_closed && !whole.is_closed && merged.sequences < whole.sequences);
    assert_int_equal(whole.depth, 3);
    assert_int_equal(merged.window_count, 2);
}

/* If this fails, stored inputs have changed their meaning. Add a version; do not change these. */
static void version_2_decodes_as_it_always_has(void **state)
{
    (void)state;
    heap_fault = HEAP_SOUND;
    map_fault = SOUND;
    char hashes[40];
    uint64_t of_heap = hash_of_decodings(bph_target_of(&heap_subject), run_random);
    snprintf(hashes, sizeof hashes, "%" PRIx64 " %" PRIx64, of_heap,
             hash_of_decodings(bph_target_of(&map), run_random));
    assert_string_equal(hashes, "47037e3121f567bc f474872d91e8e3af");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_of_a_heap_is_found),
        cmocka_unit_test(a_leak_is_found_whatever_must_fit_says),
        cmocka_unit_test(a_block_that_is_never_freed_is_checked_at_the_end),
        cmocka_unit_test(shrinking_a_realloc_comes_to_an_end),
        cmocka_unit_test(each_fault_of_a_typed_map_is_found),
        cmocka_unit_test(a_search_finds_each_in_two_calls),
        cmocka_unit_test(merging_spares_sequences_and_reaches_an_end),
        cmocka_unit_test(version_2_decodes_as_it_always_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
