#ifndef BOOTPROOF_TESTS_HARNESS_SUPPORT_H
#define BOOTPROOF_TESTS_HARNESS_SUPPORT_H

#include "generate/input.h"
#include "random_input.h"
#include "subjects/targets.h"
#include "trace/trace.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define MEMBLOCK_TRACE "bootproof-trace 1\nallocator memblock"
#define BOOTMEM_TRACE "bootproof-trace 1\nallocator bootmem"

/* The invariant that was broken, or "none". */
static inline const char *broken_by(enum bph_outcome outcome)
{
    assert_true(outcome == BPH_HELD || outcome == BPH_FOUND);
    return outcome == BPH_FOUND ? bph_progress->finding.invariant : "none";
}

static inline const char *run_text(struct bph_target target, const char *text)
{
    struct bph_text copy = bph_text_copy(text, strlen(text));
    struct bph_trace trace;
    struct bph_trace_error error;
    if (!bph_trace_read(&copy, &trace, &error))
        fail_msg("line %zu: %s", error.line, error.cause);
    enum bph_outcome outcome = bph_run_trace(&target, &trace, NULL);
    free(trace.steps);
    free(copy.bytes);
    return broken_by(outcome);
}

static inline const char *run_random(struct bph_target target, uint64_t seed, FILE *log)
{
    uint8_t input[128];
    fill_randomly(input, sizeof input, seed);
    return broken_by(bph_run_input(&target, input, sizeof input, log));
}

static inline const char *run_version_3(struct bph_target target, uint64_t seed, FILE *log)
{
    uint8_t input[128] = BPH_INPUT_MARK "\3";
    fill_randomly(input + BPH_INPUT_MARK_SIZE + 1, sizeof input - BPH_INPUT_MARK_SIZE - 1, seed);
    return broken_by(bph_run_input(&target, input, sizeof input, log));
}

static inline const char *run_version_4(struct bph_target target, uint64_t seed, FILE *log)
{
    uint8_t input[128] = BPH_INPUT_MARK "\4";
    fill_randomly(input + BPH_INPUT_MARK_SIZE + 1, sizeof input - BPH_INPUT_MARK_SIZE - 1, seed);
    return broken_by(bph_run_input(&target, input, sizeof input, log));
}

typedef const char *random_runner(struct bph_target target, uint64_t seed, FILE *log);

static inline uint64_t hash_of_decodings(struct bph_target target, random_runner *run)
{
    uint64_t hash = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        assert_string_equal(run(target, seed, NULL), "none");
        const struct bph_trace *trace = &bph_progress->decoded;
        hash += trace->setup.page_size + trace->setup.default_align * 3 + trace->setup.capacity;
        for (size_t i = 0; i < trace->count; i++)
            for (enum bph_field field = 0; field <= BPH_STRIDE; field++)
                hash = (hash ^ hash >> 32) * UINT64_C(0x100000001b3) +
                       bph_field(&trace->steps[i], field) + trace->steps[i].call.op;
    }
    return hash;
}

#endif
