/* A boot's calls through our bootmem. */
#ifndef EXPLAIN_BOOTMEM_H
#define EXPLAIN_BOOTMEM_H

#include "outcome.h"

/* Fills the holdings, and writes the boot to trace unless that is NULL. */
void replay_bootmem(struct replay *replay, const struct boot *boot, struct holdings *holdings,
                    FILE *trace);

#endif
