/* The invariants of the sets and their totals after a call. */
#include "invariants.h"
#include "trace/syntax.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A list may be this much longer than twice the model's, and still be shown. */
#define LIST_SLACK 1024U

#define MANY_FREE_RANGES 2048U
#define MANY_NODES 256U
#define CHECKS_PER_PASS 4U /* in as many calls as there are nodes */

static int by_base(const void *a, const void *b)
{
    const struct bp_region *first = a;
    const struct bp_region *second = b;
    return (first->base > second->base) - (first->base < second->base);
}

/* Drops what the subject does not claim to keep. A region out of order stays, and so shows. */
static void normalise(const struct bph_checker *checker, struct bpm_ranges *listed)
{
    if (checker->traits & BP_UNSORTED)
        qsort(listed->at, listed->count, sizeof *listed->at, by_base);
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
    while (i < expected->count && i < actual->count &&
           bpm_same_region(expected->at[i], actual->at[i]))
        i++;
    bph_picture_clear();
    bph_picture_set("expected", expected);
    bph_picture_set("actual", actual);
    if (i < expected->count)
        bph_picture_range("its region", expected->at[i]);
    if (i < actual->count)
        bph_picture_range("instead", actual->at[i]);
    bp_fail(invariant, "region %zu of %s: expected %s, but got %s", i, bph_list_names[which],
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
                bph_list_names[which], actual.count);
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
    uint64_t expected =
        is_total ? checker->memblock.totals[call->set] : bph_model_figure(checker, BPH_FREE_PAGES);
    struct bp_answer actual = bph_ask(checker, subject, call);
    if (actual.status != BP_OK || actual.value != expected)
        bp_fail(invariant, "%s %s: expected 0x%" PRIx64 ", but got %s",
                is_total ? "bytes in" : "pages",
                bph_list_names[is_total ? (enum bp_list)call->set : BP_LIST_FREE], expected,
                bph_show_answer(call, &actual));
}

/* Counting free pages costs several times all the other checks, so with thousands of free ranges
 * it takes turns. */
static bool counts_pages(const struct bph_checker *checker)
{
    size_t thousands = bph_free_ranges(checker)->count / 1024;
    return checker->is_bootmem || checker->memblock.free.count < MANY_FREE_RANGES ||
           (bph_progress->step_number + bph_progress->round) % (8 * thousands) == 0;
}

bool bph_state_is_due(const struct bph_checker *checker)
{
    size_t nodes = checker->bootmem.memory.count;
    uint64_t calls_since = checker->states_checked - checker->walked_at;
    return nodes <= MANY_NODES || checker->is_finishing || calls_since == 0 ||
           calls_since >= nodes / CHECKS_PER_PASS;
}

bool bph_state_is_as_checked(struct bph_checker *checker)
{
    uint64_t before = checker->checked_at;
    checker->checked_at = 0;
    if (!checker->subject->storage || checker->memblock.free.count >= MANY_FREE_RANGES ||
        checker->bootmem.memory.count > MANY_NODES)
        return false;
    checker->checked_at =
        checker->memblock.changes + checker->bootmem.changes + checker->is_retired + 1;
    return bph_is_as_before(&checker->snapshot, checker->subject) && checker->checked_at == before;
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
    if (!bph_state_is_due(checker))
        return;
    checker->walked_at = checker->states_checked;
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
