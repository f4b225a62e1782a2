/* What kind of kernel wrote a boot, and what its Memory: line counts. */
#ifndef EXPLAIN_KERNEL_H
#define EXPLAIN_KERNEL_H

#include "boot.h"

enum arch {
    ARCH_OTHER_32, /* also where the log does not say */
    ARCH_OTHER_64,
    ARCH_X86_32,
    ARCH_X86_64,
    ARCH_ARM,
    ARCH_ARM64,
    ARCH_RISCV64,
    ARCH_PPC32,
    ARCH_PPC64,
    ARCH_S390,
    ARCH_LOONGARCH,
};

#define LINUX(major, minor) (100U * (major) + (minor))

enum totals_state {
    TOTALS_MISSING,
    TOTALS_SOUND,
    TOTALS_TOO_LOW, /* what is free is right, but total and reserved both lack the same amount */
    TOTALS_DAMAGED, /* reserved is all that is not available, which can be too much */
};

struct kernel {
    enum arch arch;
    bool has_64_bits;
    unsigned version; /* see LINUX; with no banner, the oldest that the lines allow */
    bool counts_late; /* it prints the Memory: line once the other CPUs run */
    enum totals_state state;
    int64_t total; /* bytes, like the next three */
    int64_t available;
    int64_t reserved;
    int64_t cma; /* that is counted apart from reserved */
    bool cma_is_apart;
    int64_t huge_pages; /* bytes of those that are too large for the page allocator */
    const struct record *huge_line;
};

struct kernel identify_kernel(const struct boot *boot);

/* A kernel is taken for one of 32 bits for want of any sign, too. */
bool shows_32_bits(const struct boot *boot);

/* Huge pages come from memblock and later count as RAM. A kernel that prints its Memory: line late
 * may count them so already: they are then neither reserved nor available. Gives the bytes of
 * these huge pages if so, or else 0. */
int64_t uncounted_huge_pages(const struct kernel *kernel, int64_t huge);

static inline bool is_powerpc(const struct kernel *kernel)
{
    return kernel->arch == ARCH_PPC32 || kernel->arch == ARCH_PPC64;
}

static inline bool is_x86(const struct kernel *kernel)
{
    return kernel->arch == ARCH_X86_32 || kernel->arch == ARCH_X86_64;
}

#endif
