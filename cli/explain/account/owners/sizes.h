/* Owners whose size a line gives, but not their place. */
#ifndef EXPLAIN_SIZES_H
#define EXPLAIN_SIZES_H

#include "claims.h"

/* All but the kernel image, whose size is less certain. */
void claim_logged_sizes(struct claims *claims);
void claim_kernel_image(struct claims *claims);

#endif
