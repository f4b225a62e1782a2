#include "race.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static long long now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static int compare_times(const void *left, const void *right)
{
    long long a = *(const long long *)left;
    long long b = *(const long long *)right;
    return (a > b) - (a < b);
}

void race(const struct runner *runners, size_t count, const void *work, size_t rounds,
          double *medians)
{
    long long *times = allocate_or_exit(count * rounds, sizeof *times);
    for (size_t round = 0; round < rounds; round++) {
        for (size_t i = 0; i < count; i++) {
            runners[i].prepare(work);
            long long start = now();
            runners[i].run(work);
            times[i * rounds + round] = now() - start;
        }
    }
    for (size_t i = 0; i < count; i++) {
        qsort(times + i * rounds, rounds, sizeof *times, compare_times);
        size_t middle = i * rounds + rounds / 2;
        medians[i] = (double)times[middle];
    }
    free(times);
}

bool print_ratio(double ratio, double target)
{
    printf(" %.1fx | %gx%s |\n", ratio, target, ratio >= target ? "" : ", MISSED");
    fflush(stdout);
    return ratio >= target;
}

void require_agreement(bool agreed, const char *workload)
{
    if (agreed)
        return;
    fprintf(stderr, "%s: the answers differ\n", workload);
    exit(1);
}

void *allocate_or_exit(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory) {
        perror("calloc");
        exit(2);
    }
    return memory;
}
