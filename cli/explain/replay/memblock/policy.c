/* Each setting has a few candidates, and holds for a whole phase of the boot. We try them on the
 * first calls and keep the simplest that predicts best, so none can hide a stray placement. */
#include "policy.h"

#include <string.h>

#define TRIAL_CALLS 4096
#define USUAL_CACHE_LINE 64

struct candidate {
    uint64_t value;
    const char *reason;
    size_t cost; /* in placements: a value read off the kernel's answers explains one for free */
};

struct candidates {
    struct candidate items[8];
    size_t count;
};

enum {
    DIRECTION,
    KERNEL_END,
    LIMIT,
    CHANGE,
    ALIGN,
    SETTING_COUNT
};

/* What the first calls show. */
struct survey {
    uint64_t lowest_answer;
    uint64_t highest_unlimited_end;
    bool uses_default_align;
};

static const char best_fit[] = "fits the placements best";

static void offer(struct candidates *candidates, uint64_t value, const char *reason, size_t cost)
{
    candidates->items[candidates->count++] = (struct candidate){value, reason, cost};
}

static struct survey take_survey(call_list calls)
{
    struct survey survey = {.lowest_answer = UINT64_MAX};
    for (size_t i = 0; i < calls.count; i++) {
        const struct call *call = &calls.items[i];
        if (call->kind != CALL_ALLOCATE || call->base == call->end)
            continue;
        survey.lowest_answer = lower(survey.lowest_answer, call->base);
        survey.uses_default_align |= call->record->align == 0;
        if (!has_own_limit(call->record))
            survey.highest_unlimited_end = higher(survey.highest_unlimited_end, call->end);
    }
    return survey;
}

static void offer_directions(struct candidates *settings, const struct survey *survey,
                             struct overrides overrides)
{
    if (overrides.direction != DIRECTION_INFERRED) {
        offer(&settings[DIRECTION], overrides.direction == BOTTOM_UP, "set by --direction", 0);
    } else {
        offer(&settings[DIRECTION], false, BY_DEFAULT, 0);
        offer(&settings[DIRECTION], true, best_fit, 0);
    }
    if (overrides.has_kernel_end) {
        offer(&settings[KERNEL_END], overrides.kernel_end, "set by --kernel-end", 0);
    } else {
        offer(&settings[KERNEL_END], 0, NULL, 0);
        offer(&settings[KERNEL_END], survey->lowest_answer, "no block lies lower", 1);
    }
}

static void offer_limits(struct candidates *limits, const struct boot *boot,
                         const struct survey *survey, uint64_t override)
{
    if (override) {
        offer(limits, override, "set by --current-limit", 0);
        return;
    }
    if (boot->first[HIGH_MEMORY] && boot->first[HIGH_MEMORY]->base != 0)
        offer(limits, boot->first[HIGH_MEMORY]->base, "the end of low memory", 0);
    offer(limits, UINT64_MAX, BY_DEFAULT, 0);
    if (survey->highest_unlimited_end != 0)
        offer(limits, round_up(survey->highest_unlimited_end, boot->page_size),
              "no block lies higher", 1);
}

static void offer_changes(struct candidates *changes, const struct boot *boot,
                          struct overrides overrides)
{
    offer(changes, 0, NULL, 0);
    if (overrides.direction != DIRECTION_INFERRED || overrides.current_limit)
        return;
    for (EACH_EARLY_RECORD(record, boot)) {
        if (record->shape->owner == OWNER_NODE_DATA) {
            offer(changes, (uint64_t)(record - boot->records), "the nodes are known from there on",
                  1);
            return;
        }
    }
}

static void offer_alignments(struct candidates *alignments, const struct survey *survey,
                             uint64_t override)
{
    static const uint64_t cache_lines[] = {32, 128, 16, 256, 8};
    if (override) {
        offer(alignments, override, "set by --default-align", 0);
        return;
    }
    offer(alignments, USUAL_CACHE_LINE, survey->uses_default_align ? "the usual cache line" : NULL,
          0);
    for (size_t i = 0; survey->uses_default_align && i < LENGTH(cache_lines); i++)
        offer(alignments, cache_lines[i], best_fit, 0);
}

/* Numbers the combinations of candidates. False past the last. */
static bool pick(const struct candidates *settings, size_t number, struct candidate *picked)
{
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        picked[i] = settings[i].items[number % settings[i].count];
        number /= settings[i].count;
    }
    return number == 0;
}

static struct policy policy_of(const struct boot *boot, const struct candidate *picked)
{
    return (struct policy){
        .page_size = boot->page_size,
        .default_align = picked[ALIGN].value,
        .current_limit = picked[LIMIT].value,
        .kernel_end = picked[KERNEL_END].value,
        .bottom_up = picked[DIRECTION].value != 0,
        .movable_nodes = boot->first[MOVABLE_NODE] != NULL,
        .change = picked[CHANGE].reason ? &boot->records[picked[CHANGE].value] : NULL,
    };
}

static struct replay try_policy(const struct boot *boot, call_list calls, struct policy policy)
{
    struct replay trial = {.failures = MOST_FAILURES_EXAMINED};
    run_calls(&trial, boot, calls, policy, NULL);
    return trial;
}

static size_t best_combination(const struct boot *boot, call_list calls,
                               const struct candidates *settings)
{
    struct candidate picked[SETTING_COUNT];
    size_t best = 0;
    size_t least_cost = SIZE_MAX;
    for (size_t number = 0; least_cost != 0 && pick(settings, number, picked); number++) {
        struct replay trial = try_policy(boot, calls, policy_of(boot, picked));
        size_t cost = trial.checked - trial.matched;
        for (size_t i = 0; i < SETTING_COUNT; i++)
            cost += picked[i].cost;
        if (cost < least_cost) {
            least_cost = cost;
            best = number;
        }
    }
    return best;
}

/* A caller may turn the direction round for its own requests, as powerpc does for the data of the
 * boot CPU. We try that for the caller of the first miss. */
static struct policy with_reversal(const struct boot *boot, call_list calls, struct policy policy)
{
    struct replay trial = try_policy(boot, calls, policy);
    if (trial.matched == trial.checked)
        return policy;
    const struct record *first = trial.misses[0].request;
    struct policy reversed = policy;
    reversed.first_reversed = reversed.last_reversed = first;
    for (size_t i = 0; i < calls.count; i++) {
        const struct record *request = calls.items[i].record;
        if (calls.items[i].kind != CALL_ALLOCATE || request < first)
            continue;
        if (strcmp(quoted(request->text).text, quoted(first->text).text) != 0)
            break;
        reversed.last_reversed = request;
    }
    return try_policy(boot, calls, reversed).matched > trial.matched + 1 ? reversed : policy;
}

static void list_setting(struct replay *replay, const char *name, struct candidate candidate,
                         struct label value)
{
    if (candidate.reason)
        PUSH(replay->settings, (struct setting){name, value, candidate.reason});
}

struct policy infer_policy(struct replay *replay, const struct boot *boot, call_list calls,
                           struct overrides overrides)
{
    calls.count = (size_t)lower(calls.count, TRIAL_CALLS);
    struct survey survey = take_survey(calls);
    struct candidates settings[SETTING_COUNT] = {0};
    offer_directions(settings, &survey, overrides);
    offer_limits(&settings[LIMIT], boot, &survey, overrides.current_limit);
    offer_changes(&settings[CHANGE], boot, overrides);
    offer_alignments(&settings[ALIGN], &survey, overrides.default_align);

    struct candidate picked[SETTING_COUNT];
    pick(settings, best_combination(boot, calls, settings), picked);
    struct policy policy = policy_of(boot, picked);
    list_setting(replay, "direction", picked[DIRECTION],
                 label(policy.bottom_up ? "bottom-up" : "top-down"));
    list_setting(replay, "kernel end", picked[KERNEL_END], label("0x%" PRIx64, policy.kernel_end));
    list_setting(replay, "current limit", picked[LIMIT],
                 policy.current_limit == UINT64_MAX ? label("none")
                                                    : label("0x%" PRIx64, policy.current_limit));
    list_setting(replay, "top-down, no limit", picked[CHANGE],
                 label("from line %" PRIu32, policy.change ? policy.change->line : 0));
    if (overrides.direction == DIRECTION_INFERRED)
        policy = with_reversal(boot, calls, policy);
    if (policy.first_reversed)
        list_setting(replay, "the other direction", (struct candidate){.reason = best_fit},
                     label("lines %" PRIu32 " to %" PRIu32, policy.first_reversed->line,
                           policy.last_reversed->line));
    list_setting(replay, "default alignment", picked[ALIGN],
                 label("%" PRIu64, policy.default_align));
    return policy;
}
