/* A call that wrote nothing: not to the allocator, and not to any buffer of the caller's. */
#ifndef BOOTPROOF_ACSL_WRITES_H
#define BOOTPROOF_ACSL_WRITES_H

/*@
  // These are all the types that the library's structs and bitmaps are made of.
  predicate nothing_written{A,B} =
    (\forall uint64_t *p; \at(*p, A) == \at(*p, B)) &&
    (\forall int64_t *p; \at(*p, A) == \at(*p, B)) &&
    (\forall uint32_t *p; \at(*p, A) == \at(*p, B)) &&
    (\forall int32_t *p; \at(*p, A) == \at(*p, B)) &&
    (\forall uint8_t *p; \at(*p, A) == \at(*p, B)) &&
    (\forall bool *p; \at(*p, A) == \at(*p, B)) &&
    (\forall struct bp_region **p; \at(*p, A) == \at(*p, B));
*/

#endif
