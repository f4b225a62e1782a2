/* The sorted ranges at the start of a map. */
#ifndef BOOTPROOF_ACSL_LEMMAS_LOADER_IN_ORDER_H
#define BOOTPROOF_ACSL_LEMMAS_LOADER_IN_ORDER_H

/*@
  predicate in_order(struct bp_range *map, integer n) =
    (\forall integer i; 0 <= i < n ==> map[i].base < map[i].end) &&
    (\forall integer i, j; 0 <= i < j < n ==> map[i].end <= map[j].base);

  // Of the sorted ranges, only the one at index first can hold address a, or have the next edge.
  predicate only_one_matters(struct bp_range *map, integer sorted, integer first, integer a) =
    0 <= first <= sorted && (\forall integer i; 0 <= i < first ==> map[i].end <= a) &&
    (first < sorted ==> a < map[first].end && map[first].base < map[first].end) &&
    (\forall integer i; first < i < sorted ==> map[first].end <= map[i].base);
*/

#endif
