/* Why Linux never manages some RAM: the limits that its messages and its command line tell of. */
#ifndef EXPLAIN_LIMITS_H
#define EXPLAIN_LIMITS_H

#include "account/owners/rows.h"
#include "read/kernel.h"

/* Starts zeroed. */
struct limits {
    row_list rows;     /* what they cut off, where the log gives its size */
    struct ranges cut; /* the same, where it gives the addresses */
    /* One that cuts off an amount that no line gives. Its bytes are the most that it lets Linux
     * use, or 0 if that is not logged either. With none, its owner is OWNER_OTHER. */
    struct row open;
};

/* The map is the firmware's, or NULL if the log does not have all of it. Managed is empty if the
 * log does not list the kernel's own ranges. */
struct limits find_limits(const struct boot *boot, const struct kernel *kernel,
                          const struct ranges *map, const struct ranges *managed);

#endif
