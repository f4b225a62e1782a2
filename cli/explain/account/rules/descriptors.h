/* The size of the struct page array, which kernels from 6.10 on do not log at all. */
#ifndef EXPLAIN_DESCRIPTORS_H
#define EXPLAIN_DESCRIPTORS_H

#include "account/owners/claims.h"

void claim_descriptors(struct claims *claims);

#endif
