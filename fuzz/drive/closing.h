/* Closes a fuzzing run with its counts, and fails it if an operation never succeeded. */
#ifndef BOOTPROOF_DRIVE_CLOSING_H
#define BOOTPROOF_DRIVE_CLOSING_H

#include "check/run.h"

/* The counts are also kept in a file of this folder, unless it is NULL. */
void bph_keep_counts(const struct bph_target *target, const char *folder);

/* Comes after each input. Gives true, once, when a run has gone on for long with no success. */
bool bph_should_give_up(void);

/* Prints the counts, and gives false if they hold a finding. */
bool bph_close_run(void);

#endif
