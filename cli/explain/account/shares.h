/* The order in which ranges, logged sizes and rules lay claim to the reserved total. */
#ifndef EXPLAIN_SHARES_H
#define EXPLAIN_SHARES_H

#include "account/owners/claims.h"

/* For a log that shows only some reservations: each claim adds its bytes. */
void share_out_reserved(struct claims *claims, const struct ranges *listed);

/* For one that shows them all: a claim can only name a range. */
void name_by_size(struct claims *claims);

/* Bytes of gigantic pages, by their own lines or, if those are lost, by their callers. */
int64_t huge_pages(const struct holdings *holdings, const struct kernel *kernel);

#endif
