/* What a run is doing and what it found, kept where a watching process can read it. */
#ifndef BOOTPROOF_FINDING_H
#define BOOTPROOF_FINDING_H

#include "model/ranges.h"
#include "step.h"

#include <setjmp.h>
#include <stdio.h>

/* The most steps that one fuzzer input decodes to. */
#define BPH_MAX_INPUT_STEPS 8192U
#define BPH_MAX_LINKS 256U

enum bph_outcome {
    BPH_HELD,
    BPH_FOUND,
    BPH_KNOWN,   /* a known fault ended it */
    BPH_REFUSED, /* the trace is past a limit; the message says which */
};

struct bph_finding {
    char invariant[32];
    char known[64]; /* the known fault's name, if the subject gave one */
    char message[400];
    char picture[4096];
    enum bp_status status; /* of an answer that a trace did not expect */
};

struct bph_progress {
    volatile uint32_t beat;   /* changes with each call of a subject */
    volatile bool is_running; /* from a run's start to its end */
    enum bph_outcome outcome;
    struct bph_finding finding;
    struct bph_step step; /* the one in progress, or the last */
    size_t step_number;   /* from 1; 0 while the subject starts */
    uint64_t round;       /* of the step's repeats, from 1 */
    uint64_t calls;
    uint64_t left_out;                      /* calls that the subject does not take */
    struct bp_region linked[BPH_MAX_LINKS]; /* the block of each link; cleared by the shrinker */
    /* The steps that the current fuzzer input has decoded to. */
    struct bph_trace decoded;
    struct bph_step decoded_steps[BPH_MAX_INPUT_STEPS];
};

extern struct bph_progress *bph_progress;

/* Where bp_fail and bph_refuse go. */
extern jmp_buf bph_run_exit;

__attribute__((noreturn, format(printf, 1, 2))) void bph_refuse(const char *format, ...);

/* The picture of the next finding has a column for each set and each range named since the last
 * clearing, and rows around the edges of the ranges. */
void bph_picture_clear(void);
void bph_picture_set(const char *title, const struct bpm_ranges *set);
void bph_picture_range(const char *title, struct bp_region range);
void bph_picture_draw(char *text, size_t room);

/* For messages. Each result lasts for the next three calls. */
const char *bph_show_region(struct bp_region region);
const char *bph_show_answer(const struct bp_call *call, const struct bp_answer *answer);

const char *bph_failed_op_name(void);

/* Prints the finding in bph_progress. path may be NULL. */
void bph_report(FILE *out, const char *subject, const char *path);

#endif
