/* Owners whose size follows from the kernel's design, though no line gives it. */
#ifndef EXPLAIN_RULES_H
#define EXPLAIN_RULES_H

#include "account/owners/claims.h"

enum certainty {
    SURE_RULES,  /* a line shows that the kernel did it */
    USUAL_RULES, /* most builds do it; those that do not leave no room for it */
};

void claim_by_rules(struct claims *claims, enum certainty certainty);

/* Whether such a kernel sets bounce buffers aside before it knows if they are needed. */
bool starts_with_bounce_buffers(const struct boot *boot, const struct kernel *kernel);

/* From then on, a kernel says so when it frees them again. */
#define FIRST_TO_LOG_BOUNCE_FREE LINUX(5, 15)

#endif
