/* What a command is asked to do, and how it ends. */
#ifndef BOOTPROOF_DRIVE_COMMANDS_OPTIONS_H
#define BOOTPROOF_DRIVE_COMMANDS_OPTIONS_H

#include "drive/exhaust/search.h"

enum bph_exit {
    BPH_EXIT_HELD = 0,
    BPH_EXIT_FINDING = 1,
    BPH_EXIT_BAD_INPUT = 2,
};

/* What a program can run. A trace goes to the target of its allocator. */
struct bph_targets {
    struct bph_target at[BPH_BOTH + 1];
    size_t count;
    size_t first_for_inputs; /* a fuzzer input goes to so many from here */
    size_t count_for_inputs;
};

struct bph_options {
    const char *program;
    const struct bph_targets *targets;
    bool prints;
    bool takes_any; /* finding, when it shrinks */
    struct bph_bounds bounds;
    char **paths;
    size_t path_count;
};

#endif
