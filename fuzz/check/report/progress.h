/* What a run is doing and what it found, kept where a watching process can read it. */
#ifndef BOOTPROOF_CHECK_REPORT_PROGRESS_H
#define BOOTPROOF_CHECK_REPORT_PROGRESS_H

#include "trace/step.h"

/* The most steps that one fuzzer input decodes to. */
#define BPH_MAX_INPUT_STEPS 8192U
#define BPH_MAX_LINKS 256U

enum bph_outcome {
    BPH_HELD,
    BPH_FOUND,
    BPH_KNOWN,   /* a known fault ended it */
    BPH_REFUSED, /* the trace is past a limit, or memory ran out; the message says which */
};

struct bph_finding {
    char invariant[32];
    char known[64]; /* the known fault's name, if the subject gave one */
    char message[400];
    char picture[4096];
    enum bp_status status; /* of an answer that a trace did not expect */
};

struct bph_progress {
    volatile uint32_t beat;     /* changes with each call of a subject */
    volatile uint32_t extra_ms; /* that this call may take before it counts as a hang */
    volatile bool is_running;   /* from a run's start to its end */
    bool is_reported_by_parent; /* if the run gives up */
    bool lacks_size;            /* the block being checked was answered with a size of 0 */
    bool notes_needs;
    uint32_t needs; /* of the run's calls so far: see needs.h */
    enum bph_outcome outcome;
    struct bph_finding finding;
    struct bph_step step;                   /* the one in progress, or the last */
    size_t step_number;                     /* from 1; 0 while the subject starts */
    uint64_t round;                         /* of the step's repeats, from 1 */
    struct bp_region linked[BPH_MAX_LINKS]; /* the block of each link; cleared by the shrinker */
    /* The steps that the current fuzzer input has decoded to. */
    struct bph_trace decoded;
    struct bph_step decoded_steps[BPH_MAX_INPUT_STEPS];
};

extern struct bph_progress *bph_progress;

#endif
