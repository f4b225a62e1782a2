/* Each array is a heap block of its exact size, so that a sanitizer sees any access beside it. */
#include "hand_off.h"
#include "library.h"
#include "trace/syntax.h"
#include "trace/text.h"

#include <bootproof/loader.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MAX_MAPPINGS 128U

static struct bp_memblock *mb;
static struct bp_region *first_arrays[BPM_SETS];
static uint32_t first_capacity;

static struct mapping {
    uint64_t base;
    uint64_t size;
    size_t bytes; /* of the heap block: no more than a doubled array can need */
    struct bp_region *array;
} mappings[MAX_MAPPINGS];
static size_t mapping_count;
static uint64_t grants;

static struct bp_regions *set_of(size_t set)
{
    return set == BP_MEMORY ? &mb->memory : set == BP_RESERVED ? &mb->reserved : &mb->physmem;
}

static struct bp_region *map_array(const struct bp_memblock *caller, uint64_t base, uint64_t size)
{
    if (caller != mb || caller->map_context != &grants)
        bp_fail("metadata", "the hook is not given its allocator and its context");
    if (size > BP_MAX_CAPACITY * sizeof(struct bp_region) || mapping_count == MAX_MAPPINGS)
        bp_fail("metadata", "the hook is asked for 0x%" PRIx64 " bytes, as array %zu", size,
                mapping_count);
    if (grants == 0)
        return NULL;
    grants--;
    bpm_wide longest =
        bpm_max(mb->memory.capacity, bpm_max(mb->reserved.capacity, mb->physmem.capacity));
    size_t bytes = (size_t)bpm_min(size, 2 * longest * sizeof(struct bp_region));
    struct bp_region *array = bph_resize(NULL, bytes, 1);
    mappings[mapping_count++] = (struct mapping){base, size, bytes, array};
    return array;
}

static struct bp_memblock_config config_of(uint64_t page_size, uint64_t default_align)
{
    return (struct bp_memblock_config){page_size,       default_align,   first_arrays[0],
                                       first_arrays[1], first_arrays[2], first_capacity,
                                       first_capacity,  first_capacity};
}

static void init(struct bp_memblock_config config)
{
    memset(mb, 1, sizeof *mb); /* every flag is set, and every number wrong */
    if (bp_memblock_init(mb, config) != BP_OK)
        bp_fail("result", "init refuses a valid set-up");
}

static void start(const struct bp_setup *setup)
{
    while (mapping_count)
        free(mappings[--mapping_count].array);
    for (size_t set = 0; set < BPM_SETS && setup->capacity != first_capacity; set++) {
        free(first_arrays[set]);
        first_arrays[set] = bph_resize(NULL, setup->capacity, sizeof(struct bp_region));
    }
    first_capacity = setup->capacity;
    grants = 0;
    mb = mb ? mb : bph_resize(NULL, 1, sizeof *mb);
    init(config_of(setup->page_size, setup->default_align));
}

/* It has just been started. */
static void leave_physmem_out(void)
{
    struct bp_memblock_config config = config_of(mb->page_size, mb->default_align);
    config.physmem = NULL;
    config.physmem_capacity = 0;
    init(config);
}

/* Copies what is in use of a heap block to a new one, and poisons and frees the old. */
static void *moved(void *old, size_t size, size_t used)
{
    /* A compiler would drop a plain memset before free. */
    static void *(*const volatile fill)(void *, int, size_t) = memset;
    void *fresh = memcpy(bph_resize(NULL, size, 1), old, used);
    fill(old, BPH_JUNK, used);
    free(old);
    return fresh;
}

static struct bp_region *move_array(size_t set)
{
    const struct bp_regions *old = set_of(set);
    if (old->capacity == 0)
        return NULL;
    size_t used = old->count * sizeof *old->regions;
    for (size_t i = 0; i < mapping_count; i++)
        if (mappings[i].array == old->regions)
            return mappings[i].array = moved(old->regions, mappings[i].bytes, used);
    return first_arrays[set] = moved(old->regions, first_capacity * sizeof *old->regions, used);
}

static enum bp_status move_and_rebase(void)
{
    struct bp_region *arrays[BPM_SETS];
    for (size_t set = 0; set < BPM_SETS; set++)
        arrays[set] = move_array(set);
    mb = moved(mb, sizeof *mb, sizeof *mb);
    enum bp_status status =
        bp_memblock_rebase(mb, arrays[BP_MEMORY], arrays[BP_RESERVED], arrays[BP_PHYSMEM]);
    for (size_t set = 0; set < BPM_SETS; set++)
        if (set_of(set)->regions != arrays[set])
            bp_fail("state", "after a rebase, %s is not at its new place", bph_list_names[set]);
    return status;
}

/* The other two pointers are new as well, so that it shows if one is kept. */
static enum bp_status rebase_wrongly(size_t wrong_set)
{
    static struct bp_region elsewhere[BPM_SETS];
    struct bp_region *arrays[BPM_SETS];
    for (size_t set = 0; set < BPM_SETS; set++) {
        bool is_left_out = set_of(set)->capacity == 0;
        arrays[set] = is_left_out == (set == wrong_set) ? &elsewhere[set] : NULL;
    }
    return bp_memblock_rebase(mb, arrays[BP_MEMORY], arrays[BP_RESERVED], arrays[BP_PHYSMEM]);
}

static enum bp_status init_spare(const struct bp_call *call)
{
    struct bp_memblock_config config = config_of(call->size, call->align);
    uint32_t *capacities[] = {&config.memory_capacity, &config.reserved_capacity,
                              &config.physmem_capacity};
    struct bp_region **arrays[] = {&config.memory, &config.reserved, &config.physmem};
    *capacities[call->set] = (uint32_t)call->value;
    if (call->null)
        *arrays[call->set] = NULL;

    struct bp_memblock spare;
    memcpy(&spare, mb, sizeof *mb);
    enum bp_status status = bp_memblock_init(&spare, config);
    if (status != BP_OK && memcmp((char *)&spare, (char *)mb, sizeof *mb) != 0)
        bp_fail("atomicity", "a failed init changes the allocator");
    if (status == BP_OK &&
        (bp_memblock_check(&spare) != BP_OK || spare.memory.capacity != config.memory_capacity ||
         spare.reserved.capacity != config.reserved_capacity || spare.map_context ||
         spare.physmem.capacity != config.physmem_capacity || spare.released_pages))
        bp_fail("state", "init leaves the allocator wrongly set up");
    return status;
}

static struct bp_answer release(uint32_t max_order)
{
    enum bp_status status = bp_memblock_release(mb, max_order);
    if (status != BP_OK)
        return bph_status_answer(status);
    for (uint64_t pages = 0;;) {
        struct bp_block block = bp_memblock_release_next(mb);
        if (block.status != BP_OK)
            return (struct bp_answer){.status = block.status == BP_NONE ? BP_OK : block.status,
                                      .value = mb->released_pages};
        bp_released(block.base, block.order);
        pages += UINT64_C(1) << block.order;
        if (mb->released_pages != pages)
            bp_fail("release", "released_pages does not keep up with the blocks");
    }
}

static struct bp_answer release_next(void)
{
    uint64_t before = mb->released_pages;
    struct bp_block block = bp_memblock_release_next(mb);
    if (block.status != BP_OK || block.order > BP_MAX_ORDER)
        return (struct bp_answer){.status = block.status, .value = block.base | block.order};
    if (mb->released_pages != before + (UINT64_C(1) << block.order))
        bp_fail("release", "released_pages does not keep up with the blocks");
    return (struct bp_answer){.region = bpm_range(block.base, mb->page_size << block.order)};
}

static enum bp_status allow_resize(const struct bp_call *call)
{
    enum bp_status status = bp_memblock_allow_resize(mb, call->null ? NULL : map_array, &grants);
    grants = status == BP_OK ? call->value : grants;
    return status;
}

static struct bp_answer dispatch(const struct bp_call *call)
{
    uint64_t base = call->base;
    uint64_t size = call->size;
    switch (bph_op(call)) {
    case BPH_OP_ADD:
        return bph_status_answer(bp_memblock_add(mb, base, size, call->nid, call->flags));
    case BPH_OP_RESERVE:
        return bph_status_answer(bp_memblock_reserve(mb, base, size, call->nid, call->flags));
    case BPH_OP_ADD_PHYSMEM:
        return bph_status_answer(bp_memblock_add_physmem(mb, base, size));
    case BPH_OP_REMOVE:
        return bph_status_answer(bp_memblock_remove(mb, base, size));
    case BPH_OP_FREE:
        return bph_status_answer(bp_memblock_free(mb, base, size));
    case BPH_OP_SET_NODE:
        return bph_status_answer(bp_memblock_set_node(mb, call->set, base, size, call->nid));
    case BPH_OP_SET_FLAGS:
        return bph_status_answer(bp_memblock_set_flags(mb, call->set, base, size, call->flags));
    case BPH_OP_CLEAR_FLAGS:
        return bph_status_answer(bp_memblock_clear_flags(mb, call->set, base, size, call->flags));
    case BPH_OP_TRIM:
        return bph_status_answer(bp_memblock_trim(mb, call->align));
    case BPH_OP_CAP_MEMORY:
        return bph_status_answer(bp_memblock_cap_memory(mb, size));
    case BPH_OP_FILL_E820:
        return bph_status_answer(bp_memblock_fill_e820(mb, call->table, (uint32_t)call->value));
    case BPH_OP_BOTTOM_UP:
        return bph_status_answer(bp_memblock_set_bottom_up(mb, call->value));
    case BPH_OP_MOVABLE_NODES:
        return bph_status_answer(bp_memblock_set_movable_nodes(mb, call->value));
    case BPH_OP_CURRENT_LIMIT:
        return bph_status_answer(bp_memblock_set_current_limit(mb, base));
    case BPH_OP_KERNEL_END:
        return bph_status_answer(bp_memblock_set_kernel_end(mb, base));
    case BPH_OP_ALLOW_RESIZE:
        return bph_status_answer(allow_resize(call));
    case BPH_OP_CHECK:
        return bph_status_answer(bp_memblock_check(mb));
    case BPH_OP_INIT:
        return bph_status_answer(init_spare(call));
    case BPH_OP_DAMAGE:
        return bph_status_answer(bph_check_damaged_memblock(mb, call));
    case BPH_OP_RESTART:
        if (call->null)
            leave_physmem_out();
        return bph_status_answer(BP_OK);
    case BPH_OP_REBASE:
        return bph_status_answer(call->value == BPH_NONE_WRONG
                                     ? move_and_rebase()
                                     : rebase_wrongly((size_t)call->value - BPH_WRONG_MEMORY));
    case BPH_OP_ALLOC:
        return bph_value_answer(bp_memblock_alloc(mb, bph_request(call)));
    case BPH_OP_FIND:
        return bph_value_answer(bp_memblock_find(mb, bph_request(call)));
    case BPH_OP_LOOKUP:
        return bph_region_answer(bp_memblock_lookup(mb, call->set, call->base));
    case BPH_OP_OVERLAPS:
        return bph_value_answer(bp_memblock_overlaps(mb, call->set, call->base, call->size));
    case BPH_OP_COVERS:
        return bph_value_answer(bp_memblock_covers(mb, call->set, call->base, call->size));
    case BPH_OP_TOTAL:
        return bph_value_answer(bp_memblock_total(mb, call->set));
    case BPH_OP_NEXT_FREE:
        return bph_region_answer(bp_memblock_next_free(mb, call->base, call->flags));
    case BPH_OP_PREV_FREE:
        return bph_region_answer(bp_memblock_prev_free(mb, call->base, call->flags));
    case BPH_OP_FREE_PAGES:
        return bph_value_answer(bp_memblock_free_pages(mb));
    case BPH_OP_RELEASE:
        return release((uint32_t)call->value);
    case BPH_OP_ARRAY_RANGE:
        return bph_region_answer(bp_memblock_array_range(mb, call->set));
    case BPH_OP_RELEASE_NEXT:
        return release_next();
    case BPH_OP_MAP_NEXT:
        return bph_range_answer(bph_next_in_map(base));
    case BPH_OP_LOAD:
        return bph_status_answer(bph_load(mb));
    case BPH_OP_SAVE:
        return bph_value_answer(bph_save(mb, call->value));
    case BPH_OP_CLAIM:
        return bph_status_answer(bp_memblock_claim(mb, base, size, bph_tag(call)));
    case BPH_OP_ALLOC_TAGGED:
        return bph_value_answer(bp_memblock_alloc_tagged(mb, bph_request(call), bph_tag(call)));
    case BPH_OP_RETAG:
        return bph_status_answer(bp_memblock_retag(mb, base, size, call->flags));
    case BPH_OP_FREE_TAGGED:
        return bph_status_answer(bp_memblock_free_tagged(mb, bph_tag(call)));
    case BPH_OP_RELEASE_TAGGED:
        return bph_region_answer(bp_memblock_release_tagged(mb, bph_tag(call)));
    case BPH_OP_RETIRE:
        return bph_status_answer(bp_memblock_release(mb, (uint32_t)call->value));
    case BPH_OP_NODE: /* it is never given these */
    case BPH_OP_ALLOC_AT:
    case BPH_OP_CALLOC:
    case BPH_OP_REALLOC:
    case BPH_OP_FREE_SIZE:
    case BPH_OP_E820_ENTRY:
    case BPH_OP_MAP_ENTRY:
    case BPH_OP_EXPECT:
        break;
    }
    abort();
}

/* The loader's calls promise more: when one fails, not a byte of the allocator has changed. */
static struct bp_answer make_call(const struct bp_call *call)
{
    bool starts_anew = bph_op(call) == BPH_OP_RESTART ||
                       (bph_op(call) == BPH_OP_REBASE && call->value == BPH_NONE_WRONG);
    if (bph_first_version_with(call->op) < BPH_LOADER_VERSION || starts_anew)
        return dispatch(call);
    struct bp_memblock before;
    memcpy(&before, mb, sizeof before);
    struct bp_answer answer = dispatch(call);
    bool may_have_grown = answer.status == BP_FULL && bph_op(call) != BPH_OP_LOAD;
    if (answer.status != BP_OK && !may_have_grown &&
        memcmp((char *)&before, (char *)mb, sizeof before) != 0)
        bp_fail("atomicity", "a failed call changes the allocator");
    if (mb->released_pages != before.released_pages)
        bp_fail("release", "released_pages changes, though release_next gave nothing");
    return answer;
}

static size_t list(enum bp_list which, struct bp_region *regions, size_t room)
{
    if (which == BP_LIST_FREE)
        return BP_UNLISTED;
    const struct bp_regions *set = set_of(which);
    if (set->count > set->capacity)
        bp_fail("state", "a set has more regions than its array holds");
    if (set->count)
        memcpy(regions, set->regions, (set->count < room ? set->count : room) * sizeof *regions);
    return set->count;
}

/* Of the set that uses this array, or 0. */
static uint32_t capacity_of(const struct bp_region *array)
{
    if (mb->reserved.regions == array)
        return mb->reserved.capacity;
    if (mb->memory.regions == array)
        return mb->memory.capacity;
    return mb->physmem.regions == array ? mb->physmem.capacity : 0;
}

/* Goes by the pointers that the sets really use. Mappings that none uses are freed. */
static size_t metadata(struct bp_region ranges[BP_MAX_METADATA])
{
    size_t count = 0;
    for (size_t i = 0; i < mapping_count; i++) {
        const struct mapping *mapping = &mappings[i];
        uint32_t capacity = capacity_of(mapping->array);
        if (capacity == 0) {
            free(mapping->array);
            continue;
        }
        uint32_t doubled = 2 * first_capacity;
        while (doubled < capacity && doubled < BP_MAX_CAPACITY)
            doubled *= 2;
        if (capacity * sizeof(struct bp_region) > mapping->size || capacity != doubled)
            bp_fail("metadata", "a grown array claims a capacity of %" PRIu32, capacity);
        ranges[count].base = mapping->base;
        ranges[count].end = mapping->base + mapping->size;
        if (count != i)
            mappings[count] = *mapping;
        count++;
    }
    mapping_count = count;
    return count;
}

static void storage(void (*part)(const void *start, size_t size))
{
    part(mb, sizeof *mb);
    part(&mapping_count, sizeof mapping_count);
    for (size_t which = 0; which < BPM_SETS; which++) {
        const struct bp_regions *set = set_of(which);
        part(set->regions, (size_t)bpm_min(set->count, set->capacity) * sizeof *set->regions);
    }
}

const struct bp_subject bph_library_memblock = {
    .name = "memblock",
    .operations = ~BP_OP_BIT(BP_OP_NODE),
    .start = start,
    .call = make_call,
    .family = BP_LIKE_MEMBLOCK,
    .placement = BP_PLACE_FAMILY,
    .traits = BP_CONFORMS | BPH_HAS_LOADER,
    .list = list,
    .metadata = metadata,
    .storage = storage,
};
