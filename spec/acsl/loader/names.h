/* A name is a string that can be read. Which word it is, only the tests say. */
#ifndef BOOTPROOF_ACSL_LOADER_NAMES_H
#define BOOTPROOF_ACSL_LOADER_NAMES_H

/*@
  predicate is_name(char *p) = \valid_read(p + (0 .. BP_NAME_SIZE - 1)) && p[BP_NAME_SIZE - 1] == 0;
*/

#endif
