/* Owners from /proc/iomem and memblock's lists. */
#ifndef EXPLAIN_LISTED_H
#define EXPLAIN_LISTED_H

#include "claims.h"
#include "read/evidence/evidence.h"

/* Lays the listings over each other, tagged by enum listed. One that cannot be of this machine is
 * left out, with a note. */
struct ranges merge_listings(const struct evidence *evidence, const struct kernel *kernel,
                             note_list *notes);

/* The owner of a range with this tag, or OWNER_UNNAMED. */
enum owner owner_of_listed(enum listed tag, const struct kernel *kernel);

/* For a log that does not say where all its RAM is. */
void find_listed_ram(struct claims *claims, const struct ranges *listed);

/* What is listed as reserved, beyond all that has an owner. */
void claim_listed_rest(struct claims *claims, const struct ranges *listed);

#endif
