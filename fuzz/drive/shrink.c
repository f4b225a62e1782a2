/* Drops steps, then simplifies what is left, for as long as the trace fails the same way: with the
 * same invariant, in the same operation. Each try runs in a child, as any of them may crash. */
#include "shrink.h"
#include "base.h"
#include "check/report/finding.h"
#include "check/state/needs.h"
#include "check/state/plain_rules.h"
#include "child.h"
#include "trace/syntax.h"
#include "trace/trace.h"

#include <bootproof/bootmem.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PROGRESS_MS 5000U
#define PLAINEST_TRIES 2500U /* not a time, so that a busy machine gives the same cause */
#define TRIES_IN_A_HANG 20U
#define SMALL_SIZE 0x10U

struct shrinker {
    enum bph_aim aim;
    const struct bph_target *target;
    struct bph_trace *best;
    struct bph_trace trial;
    struct bph_finding finding;
    const char *op_name;
    unsigned hang_ms;
    uint64_t deadline_ms;
    uint64_t report_ms; /* when progress is next shown */
    size_t room;        /* for steps */
    size_t gains;
    size_t tries;
};

enum bph_outcome bph_try_trace(const struct bph_target *target, const struct bph_trace *trace,
                               unsigned hang_ms)
{
    bph_progress->outcome = BPH_HELD;
    memset(bph_progress->linked, 0, sizeof bph_progress->linked);
    pid_t child = bph_fork(true);
    if (child == 0) {
        bph_run_trace(target, trace, NULL);
        _exit(0);
    }
    bool died_in_run = false;
    bph_watch(child, hang_ms, &died_in_run);
    return bph_progress->outcome;
}

static bool fails_alike(struct shrinker *shrinker, const struct bph_trace *trace, unsigned hang_ms)
{
    const struct bph_finding *found = &bph_progress->finding;
    shrinker->tries++;
    if (bph_try_trace(shrinker->target, trace, hang_ms) != BPH_FOUND)
        return false;
    bool hangs = strcmp(found->invariant, "hang") == 0;
    shrinker->tries += hangs ? TRIES_IN_A_HANG : 0;
    /* A try has little time, so a hang may be none. */
    if (shrinker->aim == BPH_PLAINEST_FINDING && !hangs)
        return strcmp(found->known, shrinker->finding.known) == 0;
    return strcmp(found->invariant, shrinker->finding.invariant) == 0 &&
           strcmp(found->known, shrinker->finding.known) == 0 &&
           found->status == shrinker->finding.status &&
           strcmp(bph_failed_op_name(), shrinker->op_name) == 0;
}

static void copy_trace(struct bph_trace *to, const struct bph_trace *from)
{
    *to = (struct bph_trace){from->allocator, from->setup, to->steps, from->count};
    if (from->count)
        memcpy(to->steps, from->steps, from->count * sizeof *from->steps);
}

static void cut_after_failure(struct bph_trace *trace)
{
    trace->count = (size_t)bpm_min(trace->count, bph_progress->step_number);
    if (trace->count && trace->steps[trace->count - 1].stated == BPH_NOTHING_STATED)
        trace->steps[trace->count - 1].repeat = bph_progress->round;
}

static bool has_time(struct shrinker *shrinker)
{
    uint64_t now = bph_now_ms();
    if (now >= shrinker->report_ms) {
        fprintf(stderr, "shrinking: %zu steps so far\n", shrinker->best->count);
        shrinker->report_ms = now + PROGRESS_MS;
    }
    return now < shrinker->deadline_ms &&
           (shrinker->aim == BPH_SAME_FINDING || shrinker->tries < PLAINEST_TRIES);
}

static struct bph_trace *new_trial(struct shrinker *shrinker)
{
    copy_trace(&shrinker->trial, shrinker->best);
    return &shrinker->trial;
}

static bool keep_if_failing(struct shrinker *shrinker)
{
    if (!has_time(shrinker) || !fails_alike(shrinker, &shrinker->trial, shrinker->hang_ms) ||
        bph_base_fails(&shrinker->trial))
        return false;
    cut_after_failure(&shrinker->trial);
    copy_trace(shrinker->best, &shrinker->trial);
    for (size_t i = 0; i < shrinker->best->count; i++)
        bph_follow_link(&shrinker->best->steps[i], &shrinker->best->steps[i].call);
    shrinker->gains++;
    return true;
}

static void remove_steps(struct bph_trace *trace, size_t first, size_t count)
{
    trace->count -= count;
    memmove(trace->steps + first, trace->steps + first + count,
            (trace->count - first) * sizeof *trace->steps);
}

static void drop_steps(struct shrinker *shrinker)
{
    for (size_t chunk = shrinker->best->count; chunk > 0; chunk = chunk == 3 ? 2 : chunk / 2) {
        for (size_t first = 0; first + 1 < shrinker->best->count && has_time(shrinker);) {
            struct bph_trace *trial = new_trial(shrinker);
            remove_steps(trial, first, (size_t)bpm_min(chunk, trial->count - 1 - first));
            if (!keep_if_failing(shrinker))
                first += chunk;
        }
    }
}

/* Like steps at equal distances become one with a repeat, which can then be lowered. */
static void fold_steps(struct shrinker *shrinker)
{
    struct bph_trace *trial = new_trial(shrinker);
    size_t count = 0;
    for (size_t i = 0; i < trial->count; i++) {
        struct bph_step step = trial->steps[i];
        struct bph_step *last = count ? &trial->steps[count - 1] : NULL;
        bool folds =
            last && last->call.op == step.call.op && step.repeat == 1 &&
            (last->repeat == 1 || step.call.base == last->call.base + last->repeat * last->stride);
        for (enum bph_field field = BPH_SIZE; folds && field < BPH_REPEAT; field++)
            folds = bph_field(last, field) == bph_field(&step, field);
        if (folds && i + 1 < trial->count) {
            last->stride = last->repeat == 1 ? step.call.base - last->call.base : last->stride;
            last->repeat++;
        } else {
            trial->steps[count++] = step;
        }
    }
    /* Two plain lines read better than a repeat, so short traces stay as they are. */
    if (count + 8 < trial->count) {
        trial->count = count;
        keep_if_failing(shrinker);
    }
}

static bool try_value(struct shrinker *shrinker, size_t index, enum bph_field field, uint64_t value)
{
    if (index >= shrinker->best->count || bph_field(&shrinker->best->steps[index], field) == value)
        return false;
    bph_set_field(&new_trial(shrinker)->steps[index], field, value);
    return keep_if_failing(shrinker);
}

static uint64_t value_of(const struct shrinker *shrinker, size_t index, enum bph_field field)
{
    return bph_field(&shrinker->best->steps[index], field);
}

static void lower_repeat(struct shrinker *shrinker, size_t index)
{
    const struct bph_step *step = &shrinker->best->steps[index];
    if (step->repeat > 1 && !try_value(shrinker, index, BPH_REPEAT, 1)) {
        for (uint64_t less = step->repeat / 2; less > 0; less /= 2) {
            if (less >= step->repeat || try_value(shrinker, index, BPH_REPEAT, step->repeat - less))
                continue;
            /* It may be the last rounds that matter. */
            struct bph_step *later = &new_trial(shrinker)->steps[index];
            later->call.base += less * later->stride;
            later->repeat -= less;
            if (later->stride)
                keep_if_failing(shrinker);
        }
    }
    if (step->repeat == 1)
        shrinker->best->steps[index].stride = 0;
}

/* Towards a page, then towards few hex digits. Each gain lowers the number or ends at the page. */
static void simplify_number(struct shrinker *shrinker, size_t index, enum bph_field field)
{
    uint64_t page = shrinker->best->setup.page_size;
    uint64_t value = value_of(shrinker, index, field);
    /* A smaller number would only make the call less ordinary. */
    bool is_plain = shrinker->aim == BPH_PLAINEST_FINDING;
    if (is_plain && (value < page || (field == BPH_BASE && shrinker->target->subject->arena_size)))
        return;
    if (field == BPH_BASE && (value == 0 || try_value(shrinker, index, field, 0)))
        return;
    if (value == page || try_value(shrinker, index, field, page))
        return;
    if (field == BPH_SIZE && value > 256 * page && try_value(shrinker, index, field, 256 * page))
        return;
    for (unsigned bit = 60; bit > 0; bit -= 4) {
        value = value_of(shrinker, index, field);
        uint64_t low_bits = value & ((UINT64_C(1) << bit) - 1);
        if (low_bits && low_bits != value && !try_value(shrinker, index, field, low_bits))
            try_value(shrinker, index, field, value - low_bits);
    }
}

static void simplify_step(struct shrinker *shrinker, size_t index)
{
    lower_repeat(shrinker, index);
    const struct bph_step *step = &shrinker->best->steps[index];
    for (const struct bph_argument *const *each = bph_syntax_of(step->call.op)->arguments; *each;
         each++) {
        enum bph_field field = (*each)->field;
        if (field == BPH_NID && step->call.node != BP_NODE_ANY && step->call.nid != BP_NO_NODE) {
            struct bp_call *call = &new_trial(shrinker)->steps[index].call;
            call->node = BP_NODE_ANY;
            call->nid = BP_NO_NODE;
            keep_if_failing(shrinker);
        }
        if ((*each)->form != BPH_POSITIONAL)
            try_value(shrinker, index, field, bph_fallback(step, *each));
        bool is_given =
            (*each)->form == BPH_POSITIONAL || bph_field(step, field) != (*each)->fallback;
        if (field <= BPH_LIMIT && is_given && !(field == BPH_BASE && step->link))
            simplify_number(shrinker, index, field);
    }
}

/* Moves every address down at once, as one alone would lose touch with the others. */
static void lower_addresses(struct shrinker *shrinker)
{
    static const enum bph_field fields[] = {BPH_BASE, BPH_MIN, BPH_GOAL, BPH_LIMIT, BPH_MAP_BASE};
    uint64_t unit = 256 * shrinker->best->setup.page_size;
    uint64_t lowest = UINT64_MAX;
    for (size_t i = 0; i < shrinker->best->count; i++)
        if (shrinker->best->steps[i].call.base >= 2 * unit && !shrinker->best->steps[i].link)
            lowest = (uint64_t)bpm_min(lowest, shrinker->best->steps[i].call.base);
    if (lowest == UINT64_MAX)
        return;
    uint64_t distance = lowest - lowest % unit - unit;
    struct bph_trace *trial = new_trial(shrinker);
    for (size_t i = 0; i < trial->count * BPH_COUNT(fields); i++) {
        struct bph_step *step = &trial->steps[i / BPH_COUNT(fields)];
        enum bph_field field = fields[i % BPH_COUNT(fields)];
        uint64_t value = bph_field(step, field);
        if (value >= distance && (value != BP_MAP_OUTSIDE || field == BPH_BASE))
            bph_set_field(step, field, value - distance);
    }
    keep_if_failing(shrinker);
}

static void simplify_setup(struct shrinker *shrinker)
{
    const struct bp_setup *setup = &shrinker->best->setup;
    struct bp_setup usual = BPH_DEFAULT_SETUP;
    if (setup->capacity != usual.capacity) {
        new_trial(shrinker)->setup.capacity = usual.capacity;
        keep_if_failing(shrinker);
    }
    if (setup->default_align != usual.default_align) {
        new_trial(shrinker)->setup.default_align = usual.default_align;
        keep_if_failing(shrinker);
    }
    if (setup->page_size != usual.page_size) {
        new_trial(shrinker)->setup.page_size = usual.page_size;
        keep_if_failing(shrinker);
    }
}

/* Links each free or realloc to the step that made its block, and gives whether there is one. */
static bool link_frees(struct shrinker *shrinker)
{
    struct bph_step *steps = shrinker->best->steps;
    size_t count = shrinker->best->count;
    if (count >= BPH_MAX_LINKS)
        return false;
    for (size_t i = 0; i < count; i++)
        if (steps[i].call.op == BP_OP_ALLOC || steps[i].call.op == BP_OP_REALLOC ||
            bph_op(&steps[i].call) == BPH_OP_CALLOC)
            steps[i].own_link = (uint32_t)i + 1;
    bph_try_trace(shrinker->target, shrinker->best, shrinker->hang_ms);
    bool is_linked = false;
    for (size_t i = 0; i < count; i++) {
        struct bp_region range = bpm_range(steps[i].call.base, steps[i].call.size);
        for (uint32_t link = 1; link <= i && bph_gives_back(&steps[i].call) && steps[i].repeat == 1;
             link++) {
            struct bp_region block = bph_progress->linked[link];
            if (block.end && block.base == range.base &&
                (block.end == range.end || steps[i].call.op == BP_OP_REALLOC)) {
                steps[i].link = link;
                is_linked = true;
            }
        }
    }
    return is_linked;
}

/* Two adds may do as one that spans both. */
static void join_ranges(struct shrinker *shrinker)
{
    for (size_t i = 0; shrinker->best->count < 32 && i + 2 < shrinker->best->count; i++) {
        for (size_t later = i + 1; later + 1 < shrinker->best->count; later++) {
            struct bph_trace *trial = new_trial(shrinker);
            struct bp_call *first = &trial->steps[i].call;
            const struct bp_call *second = &trial->steps[later].call;
            if (first->op != BP_OP_ADD || second->op != BP_OP_ADD)
                continue;
            uint64_t end = (uint64_t)bpm_max(bpm_range(first->base, first->size).end,
                                             bpm_range(second->base, second->size).end);
            first->base = (uint64_t)bpm_min(first->base, second->base);
            first->size = end - first->base;
            remove_steps(trial, later, 1);
            keep_if_failing(shrinker);
        }
    }
}

static bool try_as_alloc(struct shrinker *shrinker, size_t index, uint64_t size, size_t free_at)
{
    struct bph_trace *trial = new_trial(shrinker);
    struct bph_step old = trial->steps[index];
    trial->steps[index] = bph_plain_step(BP_OP_ALLOC);
    trial->steps[index].call.size = size;
    trial->steps[index].own_link = old.own_link;
    if (free_at) {
        if (!old.link || trial->count == shrinker->room)
            return false;
        memmove(trial->steps + free_at + 1, trial->steps + free_at,
                (trial->count++ - free_at) * sizeof *trial->steps);
        trial->steps[free_at] = bph_plain_step(BP_OP_FREE);
        trial->steps[free_at].link = old.link;
    }
    return keep_if_failing(shrinker);
}

/* Puts an ordinary call in the place of one with needs, as one bug would else pass for several. */
static void make_plainer(struct shrinker *shrinker, size_t index)
{
    const struct bp_subject *subject = shrinker->target->subject;
    struct bp_call call = shrinker->best->steps[index].call;
    if (call.op == BP_OP_ADD && bph_calls_of(subject)) {
        struct bp_region usual = bph_usual_arena(subject);
        struct bp_call *add = &new_trial(shrinker)->steps[index].call;
        add->base = usual.base;
        add->size = usual.end - usual.base;
        if (add->base != call.base || add->size != call.size)
            keep_if_failing(shrinker);
    } else if (bph_op(&call) == BPH_OP_CALLOC && bph_calloc_size(&call) != UINT64_MAX) {
        try_as_alloc(shrinker, index, bph_calloc_size(&call), 0);
    } else if (call.op == BP_OP_REALLOC) {
        (void)(try_as_alloc(shrinker, index, call.size, 0) ||
               try_as_alloc(shrinker, index, call.size, index + 1) ||
               try_as_alloc(shrinker, index, call.size, index));
    } else if (call.op == BP_OP_ALLOC && call.align) {
        try_value(shrinker, index, BPH_ALIGN, 0);
    }
    if (bph_asks_for_block(&call) && (call.size == 0 || call.size > SMALL_SIZE))
        (void)(try_value(shrinker, index, BPH_SIZE, SMALL_SIZE) ||
               (call.size == 0 && try_value(shrinker, index, BPH_SIZE, 1)));
}

static void make_pass(struct shrinker *shrinker)
{
    drop_steps(shrinker);
    for (size_t i = 0; shrinker->aim == BPH_PLAINEST_FINDING && i < shrinker->best->count; i++)
        make_plainer(shrinker, i);
    join_ranges(shrinker);
    simplify_setup(shrinker);
    lower_addresses(shrinker);
    for (size_t i = 0; i < shrinker->best->count && has_time(shrinker); i++)
        if (!shrinker->best->steps[i].link || shrinker->best->steps[i].call.op != BP_OP_FREE)
            simplify_step(shrinker, i);
}

static void shrink_until_stuck(struct shrinker *shrinker)
{
    for (size_t gains = SIZE_MAX; gains != shrinker->gains && has_time(shrinker);) {
        gains = shrinker->gains;
        drop_steps(shrinker);
        if (!bph_calls_of(shrinker->target->subject))
            fold_steps(shrinker);
        if (link_frees(shrinker))
            make_pass(shrinker);
        for (size_t i = 0; i < shrinker->best->count; i++)
            shrinker->best->steps[i].link = shrinker->best->steps[i].own_link = 0;
        make_pass(shrinker);
    }
}

/* Stated results would go wrong as steps go, so only the one that fails is kept. */
static void drop_statements(struct bph_trace *trace, bool keep_last)
{
    size_t count = 0;
    for (size_t i = 0; i < trace->count; i++) {
        struct bph_step step = trace->steps[i];
        bool is_kept = keep_last && i + 1 == trace->count;
        step.stated = is_kept ? step.stated : BPH_NOTHING_STATED;
        if (is_kept || bph_op(&step.call) != BPH_OP_EXPECT)
            trace->steps[count++] = step;
    }
    trace->count = count;
}

bool bph_shrink(const struct bph_target *target, struct bph_trace *trace, unsigned most_ms,
                enum bph_aim aim)
{
    struct shrinker shrinker = {
        .aim = aim,
        .report_ms = bph_now_ms() + PROGRESS_MS,
        .target = target,
        .best = trace,
        .finding = bph_progress->finding,
        .op_name = bph_failed_op_name(),
        .deadline_ms = bph_now_ms() + most_ms,
    };
    struct bph_step failed_step = bph_progress->step;
    cut_after_failure(trace);
    drop_statements(trace, strcmp(shrinker.finding.invariant, "expectation") == 0);
    shrinker.room = trace->count;
    shrinker.trial.steps = bph_resize(NULL, trace->count, sizeof *trace->steps);
    struct bph_trace original = {.steps = bph_resize(NULL, trace->count, sizeof *trace->steps)};
    copy_trace(&original, trace);

    /* Tries get little time to hang in, unless the result then passes with all of it. */
    bool recurs = false;
    for (unsigned divisor = 64; divisor > 0 && !recurs; divisor /= 64) {
        copy_trace(trace, &original);
        shrinker.hang_ms = bph_hang_ms() / divisor + 10;
        shrink_until_stuck(&shrinker);
        recurs = fails_alike(&shrinker, trace, bph_hang_ms());
    }
    if (!recurs) {
        copy_trace(trace, &original);
        bph_progress->finding = shrinker.finding;
        bph_progress->step = failed_step;
        bph_progress->step_number = trace->count;
        bph_progress->round = trace->count ? trace->steps[trace->count - 1].repeat : 0;
    }
    free(shrinker.trial.steps);
    free(original.steps);
    return recurs;
}

void bph_write_finding(FILE *out, const struct bph_target *target, const struct bph_trace *trace)
{
    const struct bph_finding *finding = &bph_progress->finding;
    char comment[sizeof *finding];
    snprintf(comment, sizeof comment, "# %s breaks %s%s%s: %s", target->name, finding->invariant,
             finding->known[0] ? ", by the known fault " : "", finding->known, finding->message);
    bph_trace_write(out, trace);
    bph_print_safely(out, comment, strlen(comment));
    fputc('\n', out);
}

static void drive_each_round(struct bph_run *run, const void *context)
{
    const struct bph_trace *trace = context;
    for (size_t i = 0; i < trace->count; i++) {
        struct bph_step step = trace->steps[i];
        step.repeat = 1;
        step.stride = 0;
        for (uint64_t round = 0; round < trace->steps[i].repeat; round++) {
            bph_run_step(run, &step);
            step.call.base += trace->steps[i].stride;
        }
    }
}

void bph_write_results(FILE *out, const struct bph_target *target, const struct bph_trace *trace)
{
    int copy = dup(fileno(out));
    if (copy < 0)
        bph_give_up("cannot write the results");
    pid_t child = bph_fork(true);
    if (child == 0) {
        FILE *log = fdopen(copy, "w");
        if (log && setvbuf(log, NULL, _IONBF, 0) == 0)
            bph_run(target, trace->setup, log, drive_each_round, trace);
        _exit(0);
    }
    close(copy);
    bool died_in_run = false;
    bph_watch(child, bph_hang_ms(), &died_in_run);
    if (died_in_run && bph_progress->step_number) {
        bph_step_write(out, &bph_progress->step);
        fputc('\n', out);
    }
    fputs("# needs:", out);
    bph_needs_write(out, bph_progress->needs);
    fputc('\n', out);
}
