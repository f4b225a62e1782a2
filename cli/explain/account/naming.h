/* Gives each reserved byte an owner. */
#ifndef EXPLAIN_NAMING_H
#define EXPLAIN_NAMING_H

#include "read/kernel.h"
#include "replay/holdings.h"

/* Adds what the boot's ordinary lines say about owners, and counts each holder's bytes. */
void name_holders(struct holdings *holdings, const struct boot *boot, const struct kernel *kernel,
                  const struct ranges *listed);

#endif
