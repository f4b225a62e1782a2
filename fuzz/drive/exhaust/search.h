/* Runs every sequence of calls up to a length, the shorter ones first. */
#ifndef BOOTPROOF_DRIVE_EXHAUST_SEARCH_H
#define BOOTPROOF_DRIVE_EXHAUST_SEARCH_H

#include "alphabet.h"

#define BPH_MAX_DEPTH 64U
#define BPH_MAX_SEQUENCES_KEPT (1U << 24)

struct bph_bounds {
    size_t depth;  /* 0: as deep as about a million sequences reach */
    size_t units;  /* in each window */
    uint64_t unit; /* 0: chosen to suit the subject */
    bool merges;   /* if the subject lists its state */
};

struct bph_coverage {
    struct bph_window windows[2];
    size_t window_count;
    size_t depth; /* that is wholly covered */
    uint64_t sequences;
    size_t states; /* 0 if none were merged */
    size_t known;
    bool is_closed; /* no longer sequence leads anywhere new */
};

/* After BPH_FOUND, or a crash, the sequence is in bph_progress->decoded. */
enum bph_outcome bph_search(const struct bph_target *target, struct bph_bounds bounds,
                            struct bph_coverage *coverage);

#endif
