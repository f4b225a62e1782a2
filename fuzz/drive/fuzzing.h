#ifndef BOOTPROOF_DRIVE_FUZZING_H
#define BOOTPROOF_DRIVE_FUZZING_H

#include "check/run.h"

/* Comes once, before any bp_harness_fuzz. */
int bph_start_fuzzing(struct bph_target chosen);

#endif
