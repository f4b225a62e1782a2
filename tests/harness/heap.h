/* A heap with headers, on real memory, with faults that can be switched on. */
#ifndef BOOTPROOF_TESTS_HEAP_H
#define BOOTPROOF_TESTS_HEAP_H

#include <bootproof/subject.h>

enum heap_fault {
    HEAP_SOUND,
    HEAP_OVERLAPS_NEXT_HEADER,
    HEAP_CLAIMS_TOO_MUCH,
    HEAP_GIVES_TOO_LITTLE,
    HEAP_NEVER_MERGES,
    HEAP_SKIPS_EXACT_FIT,
    HEAP_SIZE_WRAPS,
    HEAP_SIZE_IS_CUT,
    HEAP_COPIES_TOO_LITTLE,
    HEAP_SCRIBBLES,
    HEAP_WRITES_PAST_END,
    HEAP_FREES_TWICE,
};

extern enum heap_fault heap_fault;
extern const struct bp_subject heap_subject;

#endif
