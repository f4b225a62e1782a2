/* A subject's state cannot be copied, so each sequence is run from the start. */
#include "search.h"
#include "check/state/call_filter.h"
#include "states.h"
#include "trace/text.h"

#include <inttypes.h>
#include <stdlib.h>

#define USUAL_SEQUENCES 1000000U
#define NO_PARENT UINT32_MAX

/* A sequence: a shorter one, and a letter. An empty one has its window's number for a letter. */
struct node {
    uint32_t parent;
    uint32_t letter;
};

struct search {
    const struct bph_target *target;
    struct bph_bounds bounds;
    struct bph_coverage *coverage;
    struct bph_alphabet alphabets[2];
    struct bph_states states;
    struct node *nodes;
    size_t node_count;

    /* The sequence in hand. */
    size_t window;
    uint32_t letters[BPH_MAX_DEPTH];
    size_t length;
    bool *may_follow; /* by letter */
    struct bph_fingerprint reached;
};

typedef void drive_function(struct bph_run *run, const void *context);

static enum bph_outcome run_search(struct search *search, drive_function *drive)
{
    const struct bph_target *target = search->target;
    struct bp_setup setup = BPH_DEFAULT_SETUP;
    setup.page_size = target->subject->page_size ? target->subject->page_size : setup.page_size;
    bph_progress->decoded =
        (struct bph_trace){target->allocator, setup, bph_progress->decoded_steps, 0};
    return bph_run(target, setup, NULL, drive, &search);
}

static struct search *search_in(const void *context)
{
    return *(struct search *const *)context;
}

static void add_node(struct search *search, struct node node)
{
    if ((search->node_count & (search->node_count - 1)) == 0)
        search->nodes = bph_resize(search->nodes, 2 * search->node_count + 1, sizeof node);
    search->nodes[search->node_count++] = node;
}

static void add_window(struct search *search, const struct bph_run *run, bpm_wide base)
{
    size_t number = search->coverage->window_count++;
    struct bph_window *window = &search->coverage->windows[number];
    *window = (struct bph_window){.unit = search->bounds.unit, .units = search->bounds.units};
    for (size_t i = 0; i <= window->units; i++, base += window->unit)
        window->edges[i] = (uint64_t)bpm_min(base, run->checker->top);
    search->alphabets[number] = bph_alphabet_of(run, window);
    add_node(search, (struct node){NO_PARENT, (uint32_t)number});
    if (search->bounds.merges)
        bph_add_state(&search->states, bph_fingerprint_of(run, number));
}

static void lay_out(struct bph_run *run, const void *context)
{
    struct search *search = search_in(context);
    struct bph_bounds *bounds = &search->bounds;
    const struct bph_checker *checker = run->checker;
    uint64_t arena_size = checker->subject->arena_size;
    bpm_wide room = arena_size ? arena_size : (bpm_wide)checker->top + checker->granularity;
    if (bounds->unit == 0) {
        bounds->unit = (uint64_t)bpm_max(checker->setup.page_size, checker->granularity);
        while (bounds->unit > checker->granularity && (bpm_wide)bounds->unit * bounds->units > room)
            bounds->unit /= 2;
    }
    bpm_wide size = (bpm_wide)bounds->unit * bounds->units;
    if (bounds->unit < checker->granularity)
        bph_refuse("the unit must be at least the granularity, 0x%" PRIx64, checker->granularity);
    if (size > room)
        bph_refuse("%zu units of 0x%" PRIx64 " bytes do not fit in the %s", bounds->units,
                   bounds->unit, arena_size ? "arena" : "address space");
    bounds->merges = bounds->merges && bph_shows_state(run);
    add_window(search, run, arena_size ? BPH_ARENA_BASE : 0);
    bpm_wide end = bpm_round_up(checker->top, bounds->unit);
    if (!arena_size && end > size)
        add_window(search, run, end - size);
}

static void run_letters(struct bph_run *run, const struct search *search)
{
    struct bph_trace *decoded = &bph_progress->decoded;
    for (size_t i = 0; i < search->length; i++) {
        struct bph_step *step = &decoded->steps[decoded->count++];
        if (!bph_spell(run, &search->alphabets[search->window].at[search->letters[i]], step))
            bph_refuse("the same calls gave other blocks before. Does start reset everything?");
        bph_run_step(run, step);
    }
}

static void list_sequels(struct bph_run *run, const void *context)
{
    struct search *search = search_in(context);
    const struct bph_alphabet *alphabet = &search->alphabets[search->window];
    run_letters(run, search);
    for (size_t i = 0; i < alphabet->count; i++) {
        struct bph_step step;
        bool is_spelled = bph_spell(run, &alphabet->at[i], &step);
        search->may_follow[i] =
            is_spelled && (run->partner || bph_takes_call(run->checker, &step.call));
        if (is_spelled && !search->may_follow[i] && !run->checker->is_retired) {
            bph_counts->of[step.call.op].declined++;
            bph_counts->of[step.call.op].chances++;
        }
    }
}

static void reach_state(struct bph_run *run, const void *context)
{
    struct search *search = search_in(context);
    run_letters(run, search);
    if (search->bounds.merges)
        search->reached = bph_fingerprint_of(run, search->window);
}

static enum bph_outcome extend(struct search *search, uint32_t parent)
{
    struct bph_coverage *coverage = search->coverage;
    struct node node = search->nodes[parent];
    for (size_t i = search->length = coverage->depth; i > 0; node = search->nodes[node.parent])
        search->letters[--i] = node.letter;
    search->window = node.letter;
    enum bph_outcome outcome = run_search(search, list_sequels);
    if (outcome != BPH_HELD)
        return outcome == BPH_KNOWN ? BPH_HELD : outcome;
    bool is_last = ++search->length == search->bounds.depth;
    for (uint32_t letter = 0; letter < search->alphabets[search->window].count; letter++) {
        if (!search->may_follow[letter])
            continue;
        search->letters[coverage->depth] = letter;
        outcome = run_search(search, reach_state);
        coverage->sequences++;
        coverage->known += outcome == BPH_KNOWN;
        bph_counts->inputs++;
        if (outcome == BPH_FOUND || outcome == BPH_REFUSED)
            return outcome;
        if (outcome != BPH_HELD ||
            (search->bounds.merges && !bph_add_state(&search->states, search->reached)))
            continue;
        coverage->is_closed = false;
        if (!is_last)
            add_node(search, (struct node){parent, letter});
    }
    if (search->node_count <= BPH_MAX_SEQUENCES_KEPT &&
        search->states.count <= BPH_MAX_SEQUENCES_KEPT)
        return BPH_HELD;
    snprintf(bph_progress->finding.message, sizeof bph_progress->finding.message,
             "depth %zu is past the limit of 2^24 states", coverage->depth + 1);
    return bph_progress->outcome = BPH_REFUSED;
}

static enum bph_outcome go_deeper(struct search *search)
{
    struct bph_coverage *coverage = search->coverage;
    size_t most = search->bounds.depth ? search->bounds.depth : BPH_MAX_DEPTH;
    uint64_t sequels_of_each = 0;
    for (size_t first = 0; coverage->depth < most && !coverage->is_closed; coverage->depth++) {
        size_t end = search->node_count;
        uint64_t before = coverage->sequences;
        if (!search->bounds.depth && before + (end - first) * sequels_of_each > USUAL_SEQUENCES)
            break;
        coverage->is_closed = true;
        for (size_t parent = first; parent < end; parent++) {
            enum bph_outcome outcome = extend(search, (uint32_t)parent);
            if (outcome != BPH_HELD) {
                coverage->is_closed = false;
                return outcome;
            }
        }
        sequels_of_each = first < end ? (coverage->sequences - before) / (end - first) + 1 : 0;
        coverage->states = search->states.count;
        first = end;
    }
    return bph_progress->outcome = BPH_HELD;
}

enum bph_outcome bph_search(const struct bph_target *target, struct bph_bounds bounds,
                            struct bph_coverage *coverage)
{
    struct search search = {.target = target, .bounds = bounds, .coverage = coverage};
    *coverage = (struct bph_coverage){0};
    enum bph_outcome outcome = run_search(&search, lay_out);
    search.may_follow =
        bph_resize(NULL, search.alphabets[0].count + search.alphabets[1].count, sizeof(bool));
    if (outcome == BPH_HELD)
        outcome = go_deeper(&search);
    free(search.may_follow);
    free(search.alphabets[0].at);
    free(search.alphabets[1].at);
    free(search.states.slots);
    free(search.nodes);
    return outcome;
}
