/* A boot's calls through our memblock. */
#ifndef EXPLAIN_MEMBLOCK_H
#define EXPLAIN_MEMBLOCK_H

#include "replay/outcome.h"

/* Fills the holdings, and writes the boot to trace unless that is NULL. */
void replay_memblock(struct replay *replay, const struct boot *boot, struct overrides overrides,
                     struct holdings *holdings, FILE *trace);

#endif
