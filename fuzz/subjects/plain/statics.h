/* Puts an allocator's static variables back as they were, for one that has no reset.
 *
 * The linker lays variables out in the order of its files. bounds.c is linked before the allocator
 * and again after it, so the allocator's lie between. Without that, nothing is put back. */
#ifndef BOOTPROOF_SUBJECTS_PLAIN_STATICS_H
#define BOOTPROOF_SUBJECTS_PLAIN_STATICS_H

/* The first call saves them, and each later one restores them. */
void bph_reset_statics(void);

#endif
