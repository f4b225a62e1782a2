/* The invariants of the state after a call. */
#include "checker.h"
#include "own.h"

#include <inttypes.h>
#include <string.h>

/* A list may be this much longer than twice the model's, and still be shown. */
#define LIST_SLACK 1024U

static const char *const list_names[] = {"memory", "reserved", "physmem", "free"};

static bool same_region(struct bp_region a, struct bp_region b)
{
    return a.base == b.base && a.end == b.end && a.nid == b.nid && a.flags == b.flags;
}

static bool holds_range(const struct bp_region *ranges, size_t count, struct bp_region range)
{
    for (size_t i = 0; i < count; i++)
        if (ranges[i].base == range.base && ranges[i].end == range.end)
            return true;
    return false;
}

__attribute__((noreturn)) static void reject_metadata(struct bp_region range, const char *objection)
{
    bph_picture_range("records", range);
    bp_fail("metadata", "the allocator keeps records in %s, %s", bph_show_region(range), objection);
}

static void compare_metadata(const struct bpm_memblock *model, const struct bp_region *ranges,
                             size_t count)
{
    for (size_t set = 0; set < BPM_SETS; set++) {
        if (model->arrays[set].end && !holds_range(ranges, count, model->arrays[set])) {
            bph_picture_range("expected", model->arrays[set]);
            for (size_t i = 0; i < count; i++)
                if (!holds_range(model->arrays, BPM_SETS, ranges[i]))
                    reject_metadata(ranges[i], "not where the policy puts them");
            bp_fail("metadata", "expected the %s array to grow into %s", list_names[set],
                    bph_show_region(model->arrays[set]));
        }
    }
    for (size_t i = 0; i < count; i++)
        if (!holds_range(model->arrays, BPM_SETS, ranges[i]))
            reject_metadata(ranges[i], "but no array should have moved");
}

static void follow_metadata(struct bph_checker *checker, enum bp_op op, struct bp_region range)
{
    bpm_memblock_change(&checker->memblock, BP_RESERVED, op == BP_OP_FREE ? BPM_ERASE : BPM_ADD,
                        range, range);
    struct bp_call call = {.op = op, .base = range.base, .size = range.end - range.base};
    call.nid = BP_NO_NODE;
    if (checker->traits & BP_BESIDE_MEMBLOCK)
        bph_ask(checker, &bph_own_memblock, &call);
}

/* The model has made the call, so a pending block or reservation already counts as taken. */
static void check_new_metadata(const struct bph_checker *checker, const struct bp_call *call,
                               struct bp_region range)
{
    struct bp_region named = bpm_range(call->base, call->size);
    if ((call->op == BP_OP_RESERVE || call->op == BP_OP_FREE || call->op == BP_OP_REMOVE) &&
        bpm_meet(range, named))
        reject_metadata(range, "which overlaps the range of this call");
    if (range.base >= range.end || !bpm_covers(bph_memory(checker), range))
        reject_metadata(range, "which is not in memory");
    if (bpm_bytes_in(&checker->blocks, range))
        reject_metadata(range, "which overlaps a live block");
    if (bpm_bytes_in(bph_taken(checker), range))
        reject_metadata(range, "which overlaps a reservation");
    if (bpm_piece_in(bph_memory(checker), range, 0, false).region.flags & BP_NOMAP ||
        bpm_piece_in(bph_memory(checker), range, 0, true).region.flags & BP_NOMAP)
        reject_metadata(range, "which is nomap memory");
}

void bph_check_metadata(struct bph_checker *checker, const struct bp_call *call)
{
    if (!checker->subject->metadata || checker->is_bootmem)
        return;
    struct bp_region ranges[BP_MAX_METADATA];
    size_t count = checker->subject->metadata(ranges);
    if (count > BP_MAX_METADATA)
        bp_fail("metadata", "%zu ranges are reported, but at most %u may be", count,
                BP_MAX_METADATA);
    for (size_t i = 0; i < count; i++) {
        ranges[i] = (struct bp_region){ranges[i].base, ranges[i].end, BP_NO_NODE, 0};
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (bpm_meet(ranges[earlier], ranges[i])) {
                bph_picture_range("others", ranges[earlier]);
                reject_metadata(ranges[i], "which overlaps its other records");
            }
        }
    }
    if (checker->traits & BP_CONFORMS) {
        compare_metadata(&checker->memblock, ranges, count);
    } else {
        for (size_t i = 0; i < checker->metadata_count; i++)
            if (!holds_range(ranges, count, checker->metadata[i]))
                follow_metadata(checker, BP_OP_FREE, checker->metadata[i]);
        for (size_t i = 0; i < count; i++) {
            if (!holds_range(checker->metadata, checker->metadata_count, ranges[i])) {
                check_new_metadata(checker, call, ranges[i]);
                follow_metadata(checker, BP_OP_RESERVE, ranges[i]);
            }
        }
    }
    memcpy(checker->metadata, ranges, count * sizeof *ranges);
    checker->metadata_count = count;
}

/* Drops what the subject does not claim to keep. A region out of order stays, and so shows. */
static void normalise(const struct bph_checker *checker, struct bpm_ranges *listed)
{
    bool keeps_nodes = checker->traits & BP_TAKES_NODES || checker->is_bootmem;
    if (keeps_nodes && checker->traits & BP_TAKES_FLAGS && !(checker->traits & BP_UNMERGED))
        return;
    size_t count = listed->count;
    listed->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct bp_region region = listed->at[i];
        region.nid = keeps_nodes ? region.nid : BP_NO_NODE;
        region.flags = checker->traits & BP_TAKES_FLAGS ? region.flags : 0;
        if (checker->traits & BP_UNMERGED && region.base < region.end)
            bpm_append(listed, region);
        else
            listed->at[listed->count++] = region;
    }
}

__attribute__((noreturn)) static void reject_list(const char *invariant, enum bp_list which,
                                                  const struct bpm_ranges *expected,
                                                  const struct bpm_ranges *actual)
{
    size_t i = 0;
    while (i < expected->count && i < actual->count && same_region(expected->at[i], actual->at[i]))
        i++;
    bph_picture_clear();
    bph_picture_set("expected", expected);
    bph_picture_set("actual", actual);
    if (i < expected->count)
        bph_picture_range("its region", expected->at[i]);
    if (i < actual->count)
        bph_picture_range("instead", actual->at[i]);
    bp_fail(invariant, "region %zu of %s: expected %s, but got %s", i, list_names[which],
            i < expected->count ? bph_show_region(expected->at[i]) : "none",
            i < actual->count ? bph_show_region(actual->at[i]) : "none");
}

static void check_list(const struct bph_checker *checker, const struct bp_subject *subject,
                       enum bp_list which, const char *invariant)
{
    static struct bpm_ranges actual;
    const struct bpm_ranges *expected =
        which == BP_LIST_FREE ? bph_free_ranges(checker) : &checker->memblock.sets[which];
    bpm_make_room(&actual, 2 * expected->count + LIST_SLACK);
    actual.count = subject->list(which, actual.at, actual.room);
    if (actual.count == BP_UNLISTED)
        return;
    if (actual.count > actual.room && actual.count <= BPH_MAX_CAPACITY) {
        bpm_make_room(&actual, actual.count);
        actual.count = subject->list(which, actual.at, actual.room);
    }
    if (actual.count > actual.room)
        bp_fail(invariant, "expected %zu regions in %s, but got %zu", expected->count,
                list_names[which], actual.count);
    normalise(checker, &actual);
    if (actual.count != expected->count ||
        (actual.count && memcmp(actual.at, expected->at, actual.count * sizeof *actual.at) != 0))
        reject_list(invariant, which, expected, &actual);
}

static bool answers(const struct bp_subject *subject, const struct bp_call *call)
{
    return bph_supports(subject, call->op) && !(subject->declines && subject->declines(call));
}

static void check_figure(struct bph_checker *checker, const struct bp_subject *subject,
                         const struct bp_call *call, const char *invariant)
{
    if (!answers(subject, call))
        return;
    bool is_total = call->op == BP_OP_TOTAL;
    uint64_t expected = is_total ? bpm_total(&checker->memblock.sets[call->set])
                                 : bph_model_figure(checker, BPH_FREE_PAGES);
    struct bp_answer actual = bph_ask(checker, subject, call);
    if (actual.status != BP_OK || actual.value != expected)
        bp_fail(invariant, "%s %s: expected 0x%" PRIx64 ", but got %s",
                is_total ? "bytes in" : "pages", list_names[is_total ? call->set : BP_LIST_FREE],
                expected, bph_show_answer(call, &actual));
}

/* Counting free pages costs several times all the other checks, so with thousands of free ranges
 * it takes turns. */
static bool counts_pages(const struct bph_checker *checker)
{
    size_t thousands = bph_free_ranges(checker)->count / 1024;
    return checker->is_bootmem || thousands < 2 ||
           (bph_progress->step_number + bph_progress->round) % (8 * thousands) == 0;
}

void bph_check_state(struct bph_checker *checker, const struct bp_subject *subject,
                     bool call_failed)
{
    static const struct bp_call figures[] = {
        {.op = BP_OP_FREE_PAGES, .nid = BP_NO_NODE},
        {.op = BP_OP_TOTAL, .set = BP_MEMORY, .nid = BP_NO_NODE},
        {.op = BP_OP_TOTAL, .set = BP_RESERVED, .nid = BP_NO_NODE},
        {.op = BP_OP_TOTAL, .set = BP_PHYSMEM, .nid = BP_NO_NODE},
    };
    static const struct bp_call self_check = {.op = BP_OP_CHECK, .nid = BP_NO_NODE};
    const char *of_state = call_failed ? "atomicity" : "state";
    const char *of_totals = call_failed ? "atomicity" : "accounting";
    if (subject != checker->subject)
        of_state = of_totals = "lockstep";

    unsigned first_list = checker->is_bootmem ? BP_LIST_FREE : BP_LIST_MEMORY;
    for (unsigned which = first_list; subject->list && which <= BP_LIST_FREE; which++)
        check_list(checker, subject, (enum bp_list)which, of_state);
    for (size_t i = !counts_pages(checker);
         !checker->is_retired && i < (checker->is_bootmem ? 1 : BPH_COUNT(figures)); i++)
        check_figure(checker, subject, &figures[i], of_totals);
    if (answers(subject, &self_check) && bph_ask(checker, subject, &self_check).status != BP_OK)
        bp_fail(of_state, "the allocator's own check fails");
}
