/* What a "Freeing ..." line gives back. */
#ifndef EXPLAIN_FREEING_H
#define EXPLAIN_FREEING_H

#include "boot.h"

enum freed {
    FREED_NOTHING, /* another kind of record, or a line that is not about memory */
    FREED_INITRD,
    FREED_INIT,
    FREED_ALTERNATIVES,
    FREED_IMAGE_GAP,
    FREED_EFI,
    FREED_OTHER,
};

enum freed what_is_freed(const struct record *record);

/* Newer kernels print the Memory: line so late that part of their image is free again by then.
 * Gives the bytes of that part. */
int64_t freed_early(const struct boot *boot);

/* Whether a line after the Memory: line frees this. */
bool frees_late(const struct boot *boot, enum freed what);

/* How many lines of this kind follow the Memory: line, and mention these letters. */
size_t count_late_frees(const struct boot *boot, enum kind kind, const char *letters);

#endif
