#include "calls.h"
#include "linux_memblock.h"
#include "race.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The two grow their arrays at different moments. So that addresses can agree, ours starts large,
 * and Linux's grows beforehand, in scratch memory that is then removed. */
#define CAPACITY 32768U
#define SCRATCH_BASE (1ULL << 52)
#define SCRATCH_SIZE (1ULL << 24)

static struct bp_memblock mb;
static struct bp_region memory[CAPACITY], reserved[CAPACITY], physmem[1];
static uint64_t *our_answers, *their_answers;
static uint32_t most_regions;

void workload_add(struct workload *work, struct call call)
{
    if (work->count == work->room) {
        work->room = 2 * work->room + 64;
        struct call *calls = allocate_or_exit(work->room, sizeof *calls);
        if (work->calls)
            memcpy(calls, work->calls, work->count * sizeof *calls);
        free(work->calls);
        work->calls = calls;
    }
    work->calls[work->count++] = call;
}

void workload_add_range(struct workload *work, enum call_kind kind, uint64_t base, uint64_t size)
{
    workload_add(work, (struct call){kind, base, {.size = size, .nid = BP_NO_NODE}});
}

static uint64_t call_ours(const struct call *call, uint64_t last)
{
    uint64_t size = call->request.size;
    switch (call->kind) {
    case CALL_ADD:
        return bp_memblock_add(&mb, call->base, size, call->request.nid, 0);
    case CALL_REMOVE:
        return bp_memblock_remove(&mb, call->base, size);
    case CALL_RESERVE:
        return bp_memblock_reserve(&mb, call->base, size, BP_NO_NODE, 0);
    case CALL_FREE:
        return bp_memblock_free(&mb, call->base, size);
    case CALL_ALLOC:
        return bp_memblock_alloc(&mb, call->request).value;
    case CALL_FREE_LAST:
        return bp_memblock_free(&mb, last, size);
    case CALL_OVERLAPS:
        return bp_memblock_overlaps(&mb, BP_RESERVED, call->base, size).value;
    case CALL_BOTTOM_UP:
        return bp_memblock_set_bottom_up(&mb, call->base != 0);
    default:
        return bp_memblock_set_current_limit(&mb, call->base);
    }
}

/* Linux's own wrappers drop a goal in the same way. */
static uint64_t alloc_theirs(const struct bp_request *request)
{
    int nid = request->node == BP_NODE_ANY ? -1 : request->nid;
    bool exact = request->node == BP_NODE_EXACT;
    uint64_t from = request->goal > request->min ? request->goal : request->min;
    uint64_t base =
        memblock_alloc_range_nid(request->size, request->align, from, request->limit, nid, exact);
    if (base != 0 || from == request->min)
        return base;
    return memblock_alloc_range_nid(request->size, request->align, request->min, request->limit,
                                    nid, exact);
}

static uint64_t call_theirs(const struct call *call, uint64_t last)
{
    uint64_t size = call->request.size;
    switch (call->kind) {
    case CALL_ADD:
        return (uint64_t)linux_memblock_add_node(call->base, size, call->request.nid);
    case CALL_REMOVE:
        return (uint64_t)memblock_remove(call->base, size);
    case CALL_RESERVE:
        return (uint64_t)memblock_reserve(call->base, size);
    case CALL_FREE:
        return (uint64_t)memblock_phys_free(call->base, size);
    case CALL_ALLOC:
        return alloc_theirs(&call->request);
    case CALL_FREE_LAST:
        return (uint64_t)memblock_phys_free(last, size);
    case CALL_OVERLAPS:
        return memblock_is_region_reserved(call->base, size);
    case CALL_BOTTOM_UP:
        linux_memblock_set_bottom_up(call->base != 0);
        return 0;
    default:
        memblock_set_current_limit(call->base);
        return 0;
    }
}

static inline void make_calls(const struct workload *work, size_t first, size_t end,
                              uint64_t (*make)(const struct call *, uint64_t), uint64_t *answers)
{
    uint64_t last = 0;
    for (size_t i = first; i < end; i++)
        answers[i] = last = make(&work->calls[i], last);
}

static void start_ours(void)
{
    bp_memblock_init(&mb, (struct bp_memblock_config){4096, 64, memory, reserved, physmem, CAPACITY,
                                                      CAPACITY, 1});
}

static void prepare_ours(const void *workload)
{
    const struct workload *work = workload;
    start_ours();
    make_calls(work, 0, work->untimed, call_ours, our_answers);
}

static void run_ours(const void *workload)
{
    const struct workload *work = workload;
    make_calls(work, work->untimed, work->count, call_ours, our_answers);
}

static void prepare_theirs(const void *workload)
{
    const struct workload *work = workload;
    linux_memblock_reset();
    if (most_regions + 4 > BP_DEFAULT_CAPACITY) {
        memblock_allow_resize();
        memblock_add(SCRATCH_BASE, SCRATCH_SIZE);
        uint32_t count = most_regions + 4;
        for (uint32_t i = count; i > 0; i--)
            memblock_reserve(2ULL * i, 1);
        for (uint32_t i = count; i > 0; i--)
            memblock_phys_free(2ULL * i, 1);
        memblock_remove(SCRATCH_BASE, SCRATCH_SIZE);
    }
    make_calls(work, 0, work->untimed, call_theirs, their_answers);
}

static void run_theirs(const void *workload)
{
    const struct workload *work = workload;
    make_calls(work, work->untimed, work->count, call_theirs, their_answers);
}

static uint32_t most_regions_in(const struct workload *work)
{
    uint32_t most = 0;
    uint64_t last = 0;
    start_ours();
    for (size_t i = 0; i < work->count; i++) {
        last = call_ours(&work->calls[i], last);
        most = mb.reserved.count > most ? mb.reserved.count : most;
    }
    return most;
}

bool workload_race(struct workload *work, const char *name, size_t units, size_t rounds,
                   double target)
{
    static const struct runner runners[] = {{prepare_ours, run_ours}, {prepare_theirs, run_theirs}};
    double ns[2];
    our_answers = allocate_or_exit(work->count, sizeof *our_answers);
    their_answers = allocate_or_exit(work->count, sizeof *their_answers);
    most_regions = most_regions_in(work);

    race(runners, 2, work, rounds, ns);
    require_agreement(memcmp(our_answers, their_answers, work->count * sizeof *our_answers) == 0,
                      name);
    printf("| %s | %.0f | %.0f |", name, ns[0] / (double)units, ns[1] / (double)units);

    free(our_answers);
    free(their_answers);
    free(work->calls);
    *work = (struct workload){0};
    return print_ratio(ns[1] / ns[0], target);
}
