/* The library's allocators as subjects. */
#ifndef BOOTPROOF_OWN_H
#define BOOTPROOF_OWN_H

#include "step.h"

#include <bootproof/bootmem.h>

/* What BPH_OP_DAMAGE can name. Stored traces and inputs hold these numbers. */
#define BPH_DAMAGE_KINDS 24U

/* The most words in all of bootmem's bitmaps. */
#define BPH_MAX_MAP_WORDS (UINT64_C(1) << 25)

extern const struct bp_subject bph_own_memblock;
extern const struct bp_subject bph_own_bootmem;
/* Only a name, which stands for the two together. */
extern const struct bp_subject bph_own_lockstep;

/* What check says of a copy with one record damaged, or BP_NONE if there is no such record. */
enum bp_status bph_check_damaged_memblock(const struct bp_memblock *sound,
                                          const struct bp_call *call);
enum bp_status bph_check_damaged_bootmem(const struct bp_bootmem *sound,
                                         const struct bp_call *call);

#endif
