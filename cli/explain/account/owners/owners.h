/* The plain names under which reserved memory is listed. */
#ifndef EXPLAIN_OWNERS_H
#define EXPLAIN_OWNERS_H

#include "base/support.h"
#include "read/lines/owner.h"

const char *owner_name(enum owner owner);
const char *owner_colour(enum owner owner); /* on the page */
const char *owner_advice(enum owner owner); /* how to have it back; NULL if we cannot say */
const char *owner_cause(enum owner owner);  /* a clause; NULL if the name says it all */
enum owner owner_of_caller(struct bph_span caller);

/* Whether the name says so little that any other line about the range may replace it. */
static inline bool owner_is_vague(enum owner owner)
{
    return owner == OWNER_OTHER || owner == OWNER_UNNAMED || owner == OWNER_FIRMWARE;
}

#endif
