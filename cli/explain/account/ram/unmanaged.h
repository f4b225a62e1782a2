/* From the RAM that the kernel is given to the RAM that it manages. */
#ifndef EXPLAIN_UNMANAGED_H
#define EXPLAIN_UNMANAGED_H

#include "account/ledger.h"

/* Fills in the ledger's RAM and what is unmanaged. Installed is 0 if it is not known. */
void count_ram(struct ledger *ledger, const struct boot *boot, const struct kernel *kernel,
               const struct ranges *managed, int64_t installed);

#endif
