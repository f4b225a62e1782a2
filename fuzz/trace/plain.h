/* A plain subject is one that bp_subject_for has made of a struct bp_calls. */
#ifndef BOOTPROOF_TRACE_PLAIN_H
#define BOOTPROOF_TRACE_PLAIN_H

#include <bootproof/calls.h>

#define BPH_IS_PLAIN 0x40000000U /* a trait */

extern const struct bp_calls *bph_plain_calls; /* a program has one such subject at most */

/* NULL for any other subject. */
static inline const struct bp_calls *bph_calls_of(const struct bp_subject *subject)
{
    return subject->traits & BPH_IS_PLAIN ? bph_plain_calls : NULL;
}

static inline bool bph_promises(const struct bp_subject *subject, uint32_t promise)
{
    return bph_calls_of(subject) && bph_calls_of(subject)->promises & promise;
}

static inline bool bph_has_own_memory(const struct bp_subject *subject)
{
    const struct bp_calls *calls = bph_calls_of(subject);
    return calls && !calls->init && !calls->add;
}

#endif
