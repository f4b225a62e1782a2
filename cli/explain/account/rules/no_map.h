/* No-map areas that no line names.
 *
 * Memblock joins ranges of one node that touch, unless their flags differ. So where two node ranges
 * touch, one is no-map. The log does not say which; we count the least that would account for all. */
#ifndef EXPLAIN_NO_MAP_H
#define EXPLAIN_NO_MAP_H

#include "account/owners/claims.h"

void claim_no_map_ranges(struct claims *claims);

/* EFI can list a device, such as its flash, as memory. That touches no other range, so it is known
 * only when all else has its owner, by being just what is left. */
void claim_lone_no_map_range(struct claims *claims);

#endif
