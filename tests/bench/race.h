/* Times rivals in turns within one run, and prints the ratio of their medians. */
#ifndef BOOTPROOF_BENCH_RACE_H
#define BOOTPROOF_BENCH_RACE_H

#include <stdbool.h>
#include <stddef.h>

/* prepare is not timed, and comes before every run. */
struct runner {
    void (*prepare)(const void *work);
    void (*run)(const void *work);
};

/* Gives each runner's median time, in nanoseconds. */
void race(const struct runner *runners, size_t count, const void *work, size_t rounds,
          double *medians);

/* Ends a table row with the ratio and its target. False if the target is missed. */
bool print_ratio(double ratio, double target);

/* Exits with a finding unless the rivals gave the same answers. */
void require_agreement(bool agreed, const char *workload);

void *allocate_or_exit(size_t count, size_t size);

#endif
