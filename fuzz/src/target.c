#include "own.h"
#include "run.h"

#include <stdlib.h>

const struct bp_subject bph_own_lockstep = {.name = "lockstep"};

static const struct bp_subject *const own_subjects[] = {
    [BPH_MEMBLOCK] = &bph_own_memblock,
    [BPH_BOOTMEM] = &bph_own_bootmem,
    [BPH_BOTH] = &bph_own_lockstep,
};

struct bph_target bph_target_of(const struct bp_subject *subject)
{
    if (subject == &bph_own_lockstep)
        return (struct bph_target){subject->name, BPH_BOTH, &bph_own_bootmem, &bph_own_memblock};
    enum bph_allocator allocator = subject->family == BP_LIKE_BOOTMEM ? BPH_BOOTMEM : BPH_MEMBLOCK;
    return (struct bph_target){subject->name, allocator, subject, NULL};
}

struct bph_target bph_own_target(enum bph_allocator allocator)
{
    return bph_target_of(own_subjects[allocator]);
}

bool bph_is_own(const struct bp_subject *subject)
{
    for (size_t i = 0; i < BPH_COUNT(own_subjects); i++)
        if (subject == own_subjects[i])
            return true;
    return false;
}

const char *bph_flaw_in(const struct bp_subject *subject)
{
    bool is_bootmem = subject->family == BP_LIKE_BOOTMEM;
    uint32_t bits = subject->address_bits ? subject->address_bits : 64;
    if (!subject->name || !subject->start || !subject->call)
        return "name, start and call must be set";
    if (!bph_supports(subject, is_bootmem ? BP_OP_NODE : BP_OP_ADD))
        return "operations must have the BP_OP_BIT of BP_OP_ADD, or of BP_OP_NODE if like bootmem";
    if (bits < 16 || bits > 64)
        return "address_bits must be from 16 to 64";
    if (subject->granularity &&
        (!bpm_is_power_of_two(subject->granularity) || subject->granularity >> (bits - 1)))
        return "granularity must be a power of two, well inside the address space";
    if (subject->page_size && !bpm_sizes_are_valid(subject->page_size, 1))
        return "page_size must be a power of two from BP_MIN_PAGE_SIZE to BP_MAX_PAGE_SIZE";
    if (subject->max_order > BP_MAX_ORDER)
        return "max_order must be at most BP_MAX_ORDER";
    if (is_bootmem &&
        (subject->traits & BP_BESIDE_MEMBLOCK || subject->placement == BP_PLACE_LOWEST ||
         subject->placement == BP_PLACE_HIGHEST))
        return "its placement or a trait is only for BP_LIKE_MEMBLOCK";
    return NULL;
}

void bph_check_subject(const struct bp_subject *subject)
{
    const char *flaw = bph_is_own(subject) ? NULL : bph_flaw_in(subject);
    if (flaw) {
        fprintf(stderr, "bootproof: the subject is not usable: %s\n", flaw);
        exit(2);
    }
}
