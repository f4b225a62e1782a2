/* memblock: questions about one set. */
#include "memblock_private.h"

static enum bp_status query_status(const struct bp_memblock *mb, enum bp_set set)
{
    if (mb->retired)
        return BP_RETIRED;
    return bp_set_is_known(set) ? BP_OK : BP_INVALID;
}

static const struct bp_regions *set_to_read(const struct bp_memblock *mb, enum bp_set set)
{
    if (set == BP_RESERVED)
        return &mb->reserved;
    return set == BP_MEMORY ? &mb->memory : &mb->physmem;
}

struct bp_found bp_memblock_array_range(const struct bp_memblock *mb, enum bp_set set)
{
    enum bp_status status = query_status(mb, set);

    if (status != BP_OK)
        return (struct bp_found){.status = status};
    if (mb->array_base[set] == mb->array_end[set])
        return (struct bp_found){.status = BP_NONE};
    return (struct bp_found){BP_OK, {mb->array_base[set], mb->array_end[set], BP_NO_NODE, 0}};
}

struct bp_found bp_memblock_lookup(const struct bp_memblock *mb, enum bp_set set, uint64_t address)
{
    enum bp_status status = query_status(mb, set);

    if (status != BP_OK)
        return (struct bp_found){.status = status};

    const struct bp_regions *s = set_to_read(mb, set);
    uint32_t i = bp_regions_lookup(s, address);

    if (i == s->count)
        return (struct bp_found){.status = BP_NONE};
    return (struct bp_found){BP_OK, s->regions[i]};
}

struct bp_result bp_memblock_overlaps(const struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                      uint64_t size)
{
    struct bp_result answer = {query_status(mb, set), 0};

    if (answer.status == BP_OK)
        answer.value = bp_regions_overlaps(set_to_read(mb, set), base, bp_range_end(base, size));
    return answer;
}

struct bp_result bp_memblock_covers(const struct bp_memblock *mb, enum bp_set set, uint64_t base,
                                    uint64_t size)
{
    struct bp_result answer = {query_status(mb, set), 0};

    if (answer.status == BP_OK)
        answer.value = bp_regions_covers(set_to_read(mb, set), base, bp_range_end(base, size));
    return answer;
}

struct bp_result bp_memblock_total(const struct bp_memblock *mb, enum bp_set set)
{
    struct bp_result answer = {query_status(mb, set), 0};

    if (answer.status == BP_OK)
        answer.value = bp_regions_total(set_to_read(mb, set));
    return answer;
}
