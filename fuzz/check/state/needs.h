/* What a call asks of an allocator beyond alloc and free. Findings that need the same are taken
 * for one bug, and a run that has found it goes on without such calls. */
#ifndef BOOTPROOF_CHECK_STATE_NEEDS_H
#define BOOTPROOF_CHECK_STATE_NEEDS_H

#include "checker.h"

#include <stdio.h>

/* A set of needs, for a call as a trace has it, before it is made. */
uint32_t bph_needs_of(const struct bph_checker *checker, const struct bp_call *call);

/* By name, with a blank before each, the rarest first. */
void bph_needs_write(FILE *out, uint32_t needs);

/* BOOTPROOF_SPARE names the needs whose bug has been found, and "merges" for recovery. */
bool bph_spares_call(const struct bph_checker *checker, const struct bp_call *call);
bool bph_spares_recovery(void);

#endif
