/* A hand-off's header. The numbers stand here as the format gives them. */
#ifndef BOOTPROOF_ACSL_LOADER_HEADER_H
#define BOOTPROOF_ACSL_LOADER_HEADER_H

#include "../writes.h"

/*@
  predicate map_fits(integer size, integer count) = 16 + 32 * count <= size;

  predicate is_map_header(struct bp_map_header *p, integer size) =
    p->magic == 0x70616d62 && p->version == 1 && p->range_size == 32 && map_fits(size, p->count);
*/

#endif
