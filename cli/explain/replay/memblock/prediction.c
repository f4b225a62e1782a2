#include "prediction.h"

/* Smaller values of max_addr are the kernel's codes for "the current limit". */
#define LOWEST_REAL_LIMIT 2

struct run {
    struct replay *replay;
    const struct boot *boot;
    struct predictor predictor;
    FILE *trace;
};

bool has_own_limit(const struct record *request)
{
    return request->limit >= LOWEST_REAL_LIMIT;
}

static struct bp_request request_of(const struct record *record, const struct policy *policy)
{
    struct bp_request request = {.size = record->size, .align = record->align};
    if (has_trait(record, FROM_IS_HARD)) {
        request.min = record->from;
        request.limit = has_own_limit(record) ? record->limit : 0;
    } else {
        request.goal = record->from;
        request.limit = has_own_limit(record) ? lower(record->limit, policy->current_limit) : 0;
    }
    if (node_of(record) != BP_NO_NODE) {
        request.nid = node_of(record);
        request.node = has_trait(record, NODE_IS_EXACT) ? BP_NODE_EXACT : BP_NODE_PREFER;
    }
    return request;
}

/* The largest size under the request's that the allocator would grant at any alignment. */
static uint64_t largest_fit(struct predictor *predictor, struct bp_request request)
{
    uint64_t largest = 0;
    request.align = 1;
    for (uint64_t step = UINT64_C(1) << 63; step != 0; step /= 2) {
        request.size = largest + step;
        if (predictor_find(predictor, request).status == BP_OK)
            largest = request.size;
    }
    return largest;
}

static void examine_failure(struct run *run, const struct record *record, struct bp_request request)
{
    if (run->replay->failures++ >= MOST_FAILURES_EXAMINED)
        return;
    run->replay->failure = (struct failure){
        .request = record,
        .largest_run = largest_fit(&run->predictor, (struct bp_request){.limit = UINT64_MAX}),
        .largest_in_bounds = largest_fit(&run->predictor, request),
    };
}

/* Gives whether the trace now has the call. */
static bool predict(struct run *run, const struct call *call)
{
    struct bp_request request = request_of(call->record, &run->predictor.policy);
    struct bp_result result = predictor_find(&run->predictor, request);
    struct miss outcome = {call->record, result.status == BP_OK ? result.value : NO_PLACE,
                           call->base < call->end ? call->base : NO_PLACE};
    /* A request with no answer has failed, or else the answer's line is lost. */
    if (result.status == BP_INVALID || (outcome.actual == NO_PLACE && result.status == BP_OK &&
                                        !is_reported_failed(run->boot, call->record)))
        return false;
    bool matched = outcome.predicted == outcome.actual;
    count_placement(run->replay, outcome, matched);
    trace_allocation(run->trace, request, outcome, matched);
    if (matched && outcome.actual == NO_PLACE)
        examine_failure(run, call->record, request);
    return matched && call->end - call->base == request.size;
}

static void trace_call(FILE *trace, const struct call *call)
{
    static const char *const verbs[] = {
        [CALL_ADD] = "add",   [CALL_REMOVE] = "remove",    [CALL_RESERVE] = "reserve",
        [CALL_FREE] = "free", [CALL_ALLOCATE] = "reserve",
    };
    if (!trace || call->base == call->end)
        return;
    fprintf(trace, "%s 0x%" PRIx64 " 0x%" PRIx64, verbs[call->kind], call->base,
            call->end - call->base);
    if (call->kind == CALL_ADD)
        fprintf(trace, " nid=%" PRId32, call->nid);
    if (call->kind == CALL_ADD && call->flags != 0)
        fprintf(trace, " flags=%" PRIu32, call->flags);
    if (!call->record)
        fputs(" # implied", trace);
    else if (call->record->text.size != 0)
        fprintf(trace, " # %s", quoted(call->record->text).text);
    fputc('\n', trace);
}

static void trace_policy(FILE *trace, const struct policy *old, const struct policy *new)
{
    if (new->bottom_up != old->bottom_up)
        trace_line(trace, "bottom-up %s", new->bottom_up ? "on" : "off");
    if (new->kernel_end != old->kernel_end)
        trace_line(trace, "kernel-end 0x%" PRIx64, new->kernel_end);
    if (new->current_limit != old->current_limit)
        trace_line(trace, "current-limit 0x%" PRIx64, new->current_limit);
    if (new->movable_nodes != old->movable_nodes)
        trace_line(trace, "movable-nodes on");
}

static void set_policy_for(struct run *run, struct policy policy, const struct record *request)
{
    if (policy.change && request >= policy.change) {
        policy.bottom_up = false;
        policy.current_limit = UINT64_MAX;
    }
    if (policy.first_reversed && request >= policy.first_reversed &&
        request <= policy.last_reversed)
        policy.bottom_up = !policy.bottom_up;
    trace_policy(run->trace, &run->predictor.policy, &policy);
    predictor_set_policy(&run->predictor, policy);
}

static void release(struct run *run)
{
    struct bp_result pages = bp_memblock_free_pages(&run->predictor.memblock);
    if (!run->boot->first[TOTALS] || run->predictor.crowded)
        return;
    run->replay->released_pages = amount(pages.value);
    trace_line(run->trace, "release => 0x%" PRIx64, pages.value);
}

size_t run_calls(struct replay *replay, const struct boot *boot, call_list calls,
                 struct policy policy, FILE *trace)
{
    struct run run = {.replay = replay, .boot = boot, .trace = trace};
    predictor_init(&run.predictor, policy, PREDICTOR_CAPACITY);
    trace_policy(trace, &(struct policy){.current_limit = UINT64_MAX}, &policy);
    for (size_t i = 0; i < calls.count && !replay->obstacle; i++) {
        const struct call *call = &calls.items[i];
        if (call->kind == CALL_ALLOCATE)
            set_policy_for(&run, policy, call->record);
        if (call->kind != CALL_ALLOCATE || !predict(&run, call))
            trace_call(trace, call);
        if (!predictor_apply(&run.predictor, call))
            replay->obstacle = "memory has too many regions";
    }
    if (!replay->obstacle)
        release(&run);
    predictor_destroy(&run.predictor);
    return run.predictor.most_regions;
}
