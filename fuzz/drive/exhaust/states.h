/* Tells the states that a search has seen from new ones. */
#ifndef BOOTPROOF_DRIVE_EXHAUST_STATES_H
#define BOOTPROOF_DRIVE_EXHAUST_STATES_H

#include "check/run.h"

/* 128 bits, never all 0. */
struct bph_fingerprint {
    uint64_t low;
    uint64_t high;
};

/* All zeros is the empty set. The caller frees the slots. */
struct bph_states {
    struct bph_fingerprint *slots;
    size_t room; /* a power of two */
    size_t count;
};

/* Whether the subject lists what is free or what is taken. */
bool bph_shows_state(const struct bph_run *run);

/* Of the model, and of the subject's lists just as it gives them. */
struct bph_fingerprint bph_fingerprint_of(const struct bph_run *run, uint64_t seed);

/* False if it was there. */
bool bph_add_state(struct bph_states *states, struct bph_fingerprint state);

#endif
