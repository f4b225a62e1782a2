/* A small allocator of another make, with faults that can be switched on. */
#ifndef BOOTPROOF_TESTS_TOY_H
#define BOOTPROOF_TESTS_TOY_H

#include <bootproof/subject.h>

/* NULL, or the name of a fault in toy.c. At first it is the environment's TOY_FAULT. */
extern const char *toy_fault;
extern const struct bp_subject toy_subject;

#endif
