/* The calls that an exhaustive search is made of. */
#ifndef BOOTPROOF_DRIVE_EXHAUST_ALPHABET_H
#define BOOTPROOF_DRIVE_EXHAUST_ALPHABET_H

#include "check/run.h"

#define BPH_MAX_UNITS 16U

/* A few units of addresses in a row. The top of the address space may cut the last one short. */
struct bph_window {
    uint64_t unit;
    size_t units;
    uint64_t edges[BPH_MAX_UNITS + 1];
};

struct bph_letter {
    struct bph_step step;
    size_t block; /* if not 0, it gives back the live block of this rank, counted by address */
};

struct bph_alphabet {
    struct bph_letter *at;
    size_t count;
};

/* Each operation with every range of whole units, every size and alignment that the window has
 * room for, and each optional argument on its own. The caller frees the letters. */
struct bph_alphabet bph_alphabet_of(const struct bph_run *run, const struct bph_window *window);

/* The step that a letter stands for now. False if it names a block that there is not. */
bool bph_spell(const struct bph_run *run, const struct bph_letter *letter, struct bph_step *step);

#endif
