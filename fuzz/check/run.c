#include "run.h"
#include "call.h"
#include "invariants/invariants.h"
#include "state/call_filter.h"
#include "state/needs.h"
#include "state/tables.h"
#include "trace/syntax.h"
#include "trace/trace.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MAX_RELEASE_BLOCKS (UINT64_C(1) << 27)

static struct bp_call current_call;

bool bph_environment_flag(const char *name, bool fallback)
{
    const char *value = getenv(name);
    return value && *value ? strcmp(value, "0") != 0 : fallback;
}

bool bph_target_has_op(const struct bph_target *target, unsigned op)
{
    unsigned needed = op == BPH_OP_E820_ENTRY ? BP_OP_FILL_E820 : op;
    return bph_has_op(target->allocator, op) &&
           (target->partner || bph_supports(target->subject, needed));
}

bool bph_costs_at_most(const struct bph_run *run, const struct bp_call *call,
                       struct bph_limits limits)
{
    const struct bph_checker *checker = run->checker;
    if (call->op == BP_OP_RELEASE) {
        uint64_t order = checker->traits & BP_CONFORMS ? call->value : checker->subject->max_order;
        return bph_release_size(checker, order) <= limits.release_blocks;
    }
    if (bph_op(call) == BPH_OP_MAP_ENTRY)
        return bph_map.count < limits.map_ranges;
    if (bph_op(call) == BPH_OP_SAVE)
        return 2 * (bph_memory(checker)->count + bph_taken(checker)->count) <= limits.map_ranges;
    if (!checker->is_bootmem)
        return true;
    const struct bpm_bootmem *model = &checker->bootmem;
    uint64_t words = bpm_bootmem_map_words(model, bpm_range(call->base, call->size));
    if (call->op == BP_OP_NODE && call->value < words)
        return call->value <= limits.map_words;
    return model->memory.count < BPM_MAX_NODES &&
           words + bpm_total(&model->memory) / model->page_size / 64 <= limits.map_words;
}

static struct bp_answer check_figure(const struct bph_run *run, const struct bp_call *call)
{
    enum bph_figure figure = (enum bph_figure)call->flags;
    const struct bph_checker *checker =
        run->partner && figure != BPH_FREE_PAGES ? run->partner : run->checker;
    /* The checks after the last call have shown that the model's figures are the subject's. */
    uint64_t actual = bph_model_figure(checker, figure);
    bph_picture_clear();
    bph_picture_set("memory", bph_memory(checker));
    bph_picture_set("reserved", bph_taken(checker));
    if (actual != call->value)
        bp_fail("expectation", "expected 0x%" PRIx64 ", but got 0x%" PRIx64, call->value, actual);
    return (struct bp_answer){.value = actual};
}

static const char *limit_of(const struct bp_call *call)
{
    switch (bph_op(call)) {
    case BPH_OP_RELEASE:
        return "this release is past the limit of 2^27 blocks: raise its order";
    case BPH_OP_MAP_ENTRY:
        return "the map is past the limit of 1024 ranges";
    case BPH_OP_SAVE:
        return "this save is past the limit of 512 regions in memory and reserved";
    default:
        return "the nodes are past the limit of 4096, or of 2^31 pages in all";
    }
}

/* One that no allocator sees. */
static struct bp_answer make_own_step(const struct bph_run *run, const struct bp_call *call)
{
    if (bph_op(call) == BPH_OP_EXPECT)
        return check_figure(run, call);
    if (bph_op(call) == BPH_OP_E820_ENTRY)
        bph_add_e820_entry(call);
    else
        bph_add_map_entry(call);
    return bph_status_answer(BP_OK);
}

/* False if the subject does not take the call. */
static bool make_call(struct bph_run *run, const struct bph_step *step, struct bp_call *call,
                      struct bp_answer *answer)
{
    static const struct bph_limits limits = {BPH_MAX_MAP_WORDS, MAX_RELEASE_BLOCKS,
                                             BPH_MAX_MAP_RANGES};
    unsigned op = call->op;
    bph_progress->extra_ms = 0;
    if (op == BP_OP_FILL_E820)
        bph_pass_e820_table(call, step->ram_wins || !(run->checker->traits & BPH_HAS_LOADER));
    if (!bph_within_limits(run, call, &limits))
        bph_refuse("%s", limit_of(call));
    if (bph_is(call, BPH_HARNESS_ONLY))
        *answer = make_own_step(run, call);
    else if (run->partner)
        *answer = run->target->call_both(run, call, step->by_bootmem);
    else if (bph_takes_call(run->checker, call))
        bph_check_call(run->checker, call, answer);
    else
        return false;
    if (op == BPH_OP_LOAD)
        bph_map.count = 0;
    return true;
}

static void check_stated_result(const struct bph_step *step, const struct bp_answer *answer)
{
    bph_progress->finding.status = answer->status;
    if (step->stated == BPH_STATUS_STATED && answer->status != step->result) {
        bp_fail("expectation", "expected %s, but got %s",
                bph_status_name((enum bp_status)step->result),
                bph_show_answer(&step->call, answer));
    }
    if (step->stated == BPH_NUMBER_STATED &&
        (answer->status != BP_OK || bph_answer_number(&step->call, answer) != step->result)) {
        if (bph_places(&step->call))
            bph_picture_range("stated", bpm_range(step->result, step->call.size));
        bp_fail("expectation", "expected 0x%" PRIx64 ", but got %s", step->result,
                bph_show_answer(&step->call, answer));
    }
}

static void log_step(FILE *log, struct bph_step step, const struct bp_answer *answer)
{
    bool has_number =
        answer && answer->status == BP_OK && bph_syntax_of(step.call.op)->gives != BPH_GIVES_STATUS;
    step.stated = BPH_NOTHING_STATED;
    if (answer && bph_op(&step.call) != BPH_OP_EXPECT) {
        step.stated = has_number ? BPH_NUMBER_STATED : BPH_STATUS_STATED;
        step.result = has_number ? bph_answer_number(&step.call, answer) : answer->status;
    }
    bph_step_write(log, &step);
    fputc('\n', log);
}

void bph_follow_link(const struct bph_step *step, struct bp_call *call)
{
    const struct bp_region *block = &bph_progress->linked[step->link];
    if (step->link && bph_gives_back(call) && block->end) {
        call->base = block->base;
        call->size = call->op == BP_OP_FREE ? block->end - block->base : call->size;
    }
}

void bph_run_step(struct bph_run *run, const struct bph_step *step)
{
    struct bph_progress *progress = bph_progress;
    progress->step = *step;
    progress->step_number++;
    progress->finding.status = BP_OK;
    struct bph_call_counts *counts = &bph_counts->of[step->call.op];
    counts->chances += step->line == 0 && !run->checker->is_retired;
    const struct bp_answer *answer = &run->last_answer;
    bool was_made = false;
    for (uint64_t round = 0, rounds = step->repeat; round < rounds; round++) {
        progress->round = round + 1;
        progress->beat++;
        current_call = step->call;
        current_call.base += round * step->stride;
        if (step->link)
            bph_follow_link(step, &current_call);
        if (progress->notes_needs)
            progress->needs |= bph_needs_of(run->checker, &current_call);
        counts->made++; /* first, as the call may not return */
        was_made = make_call(run, step, &current_call, &run->last_answer);
        if (!was_made) {
            counts->made--;
            counts->declined++;
        } else if (answer->status == BP_OK) {
            counts->succeeded++;
        } else {
            counts->refused++;
        }
        if (step->ends_at_refusal && (!was_made || answer->status != BP_OK))
            break;
    }
    if (!was_made)
        run->last_answer = bph_status_answer(BP_INVALID);
    if (step->own_link && answer->status == BP_OK)
        progress->linked[step->own_link] = bpm_range(answer->value, current_call.size);
    if (was_made && step->stated != BPH_NOTHING_STATED)
        check_stated_result(step, answer);
    if (run->log)
        log_step(run->log, *step, was_made ? answer : NULL);
}

static void ask_if_known(const struct bp_subject *subject)
{
    struct bph_finding *finding = &bph_progress->finding;
    const char *name = subject->known(&current_call, finding->invariant);
    snprintf(finding->known, sizeof finding->known, "%s", name ? name : "");
    if (name && !bph_environment_flag("BOOTPROOF_NO_KNOWN", false)) {
        bph_progress->outcome = BPH_KNOWN;
        bph_counts->of[current_call.op].known++;
    }
}

enum bph_outcome bph_run(const struct bph_target *target, struct bp_setup setup, FILE *log,
                         void (*drive)(struct bph_run *run, const void *context),
                         const void *context)
{
    static struct bph_checker checkers[2];
    struct bph_run run = {target, &checkers[0], target->partner ? &checkers[1] : NULL, .log = log};
    bph_progress->outcome = BPH_HELD;
    bph_progress->step_number = bph_progress->needs = 0;
    bph_forget_tables();
    bph_progress->finding.known[0] = '\0';
    bph_progress->lacks_size = false;
    bph_progress->beat++;
    bph_progress->is_running = true;
    bpm_before_giving_up = bph_give_up;
    bph_picture_clear();
    if (log)
        bph_header_write(log, target->allocator, &setup);
    if (setjmp(bph_run_exit) == 0) {
        struct bp_setup given = setup;
        if (target->partner) {
            given.capacity = BPH_MAX_CAPACITY;
            bph_checker_start(run.partner, target->partner, NULL, given);
            given.capacity = BPM_MAX_NODES;
        }
        bph_checker_start(run.checker, target->subject, target->reference, given);
        drive(&run, context);
        bph_checker_finish(run.checker);
    } else if (bph_progress->outcome == BPH_FOUND && bph_progress->step_number) {
        if (log && !checkers[0].is_finishing)
            log_step(log, bph_progress->step, NULL);
        if (target->subject->known)
            ask_if_known(target->subject);
    }
    bph_progress->is_running = false;
    return bph_progress->outcome;
}

static void drive_trace(struct bph_run *run, const void *context)
{
    const struct bph_trace *trace = context;
    uint64_t page_size = run->target->subject->page_size;
    page_size = page_size ? page_size : BPH_DEFAULT_SETUP.page_size;
    if (!(run->checker->traits & BP_CONFORMS) && trace->setup.page_size != page_size)
        bph_refuse("%s needs page=0x%" PRIx64, run->target->name, page_size);
    for (size_t i = 0; i < trace->count; i++)
        bph_run_step(run, &trace->steps[i]);
}

enum bph_outcome bph_run_trace(const struct bph_target *target, const struct bph_trace *trace,
                               FILE *log)
{
    return bph_run(target, trace->setup, log, drive_trace, trace);
}
