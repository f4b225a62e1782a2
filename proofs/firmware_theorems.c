/* From end to end: a byte that firmware's table withholds is in no block that is allocated, and the
 * e820 table for the next stage does not call it usable.
 *
 * Each theorem reads a table of any bytes, loads it into a new allocator, allocates, saves, and
 * writes e820. It holds for every request, and for every address but UINT64_MAX, which no range can
 * hold. The byte is also still reserved, so each later allocation keeps clear of it by its contract. */
#include <bootproof/firmware.h>
#include <bootproof/loader.h>

#include "acsl/firmware/withheld.h"
#include "acsl/lemmas/memblock/frame.h"

struct outcome {
    bool is_loaded;
    struct bp_result block;
    uint64_t entries; /* of the e820 table */
};

/* A loader's storage. */
#define LOADER                                                                                     \
    struct bp_memblock *mb, struct bp_memblock_config config, struct bp_range *map,                \
        uint32_t capacity, struct bp_request request, uint8_t *e820, size_t e820_size
#define ITS_PARTS mb, config, map, capacity, request, e820, e820_size
#define ITS_ARRAY(name, length) (config.name + (0..(config.length - 1)))
#define ITS_WRITES                                                                                 \
    *mb, *ITS_ARRAY(memory, memory_capacity), *ITS_ARRAY(reserved, reserved_capacity),             \
        *ITS_ARRAY(physmem, physmem_capacity), map[0..capacity - 1], e820[0..e820_size - 1]

/*@
  predicate is_output(struct bp_range *map, integer capacity, uint8_t *e820, integer e820_size) =
    \valid(map + (0 .. capacity - 1)) && \valid(e820 + (0 .. e820_size - 1)) &&
    \separated(e820 + (0 .. e820_size - 1), map + (0 .. capacity - 1));

  predicate is_storage(struct bp_memblock *mb, struct bp_memblock_config config,
                       struct bp_range *map, integer capacity) =
    \valid(mb) && config_storage(mb, config) && \separated(map + (0 .. capacity - 1), mb) &&
    \separated(map + (0 .. capacity - 1), ITS_ARRAY(memory, memory_capacity)) &&
    \separated(map + (0 .. capacity - 1), ITS_ARRAY(reserved, reserved_capacity)) &&
    \separated(map + (0 .. capacity - 1), ITS_ARRAY(physmem, physmem_capacity));

  predicate is_ready(struct bp_memblock *mb, struct bp_range *map, integer capacity, uint8_t *e820,
                     integer e820_size) =
    memblock_ok(mb) && mb->map == \null && map_storage(mb, map, capacity) &&
    is_output(map, capacity, e820, e820_size);

  predicate is_spared(struct bp_memblock *mb, struct bp_request request, uint8_t *e820,
                      struct outcome x, integer a) =
    (x.is_loaded ==> is_reserved(mb, a, a + 1)) &&
    (x.block.status == BP_OK ==> !(x.block.value <= a < x.block.value + request.size)) &&
    !calls_usable(e820, x.entries, a);

  predicate map_withholds(struct bp_range *map, integer count, integer a) =
    \exists integer i; 0 <= i < count && says_used(map + i, a);
*/

/*@ ghost
  // Of the ranges that withhold a byte, one has the lowest tag.
  /@ requires \valid_read(map + (0 .. count - 1));
     terminates \true;
     assigns \nothing;
     ensures map_withholds(map, count, a) ==> in_use(map, count, a);
  @/
  static void lemma_withheld_is_in_use(const struct bp_range *map, uint32_t count, uint64_t a)
  {
      uint32_t low = count;

      /@ loop invariant i <= count && (low == count || gives_tag(map, i, low, a));
         loop invariant low == count ==> \forall integer j; 0 <= j < i ==> !says_used(map + j, a);
         loop assigns i, low;
         loop variant count - i; @/
      for (uint32_t i = 0; i < count; i++)
          if (map[i].base <= a && a < map[i].end && map[i].kind != BP_FREE_RAM &&
              (low == count || map[i].tag < map[low].tag))
              low = i;
      /@ assert low < count ==> map_used(map, count, a, map[low].tag); @/
  }
*/

/*@ requires memblock_ok(mb) && map_storage(mb, map, count);
    terminates \true;
    assigns mb->mirror_seen, BP_ENTRIES(&mb->memory), BP_ENTRIES(&mb->reserved);
    ensures ok: memblock_ok(mb) && settings_kept{Pre,Post}(mb) && arrays_kept{Pre,Post}(mb);
    ensures theorem: \result && map_withholds{Pre}(map, count, a) ==> has(mb, BP_RESERVED, a);
*/
static bool a_load_reserves_what_is_withheld(struct bp_memblock *mb, const struct bp_range *map,
                                             uint32_t count) /*@ ghost (uint64_t a) */
{
    //@ ghost lemma_withheld_is_in_use(map, count, a);
    /*@ assert \forall integer tag; map_used(map, count, a, tag) ==>
          map_has(map, count, BP_RESERVED, a, BP_NO_NODE, tag); */
    //@ assert in_an_array(mb, a) ==> member(&mb->reserved, a);
    //@ assert mb->reserved.count == 0 ==> !in_an_array(mb, a);
    return bp_memblock_load(mb, map, count) == BP_OK;
}

/*@ requires \valid(e820 + (0 .. e820_size - 1)) && \valid_read(map + (0 .. count - 1));
    requires \separated(e820 + (0 .. e820_size - 1), map + (0 .. count - 1));
    terminates \true;
    assigns e820[0 .. e820_size - 1];
    ensures theorem: in_use{Pre}(map, count, a) ==> !calls_usable(e820, \result, a);
*/
static uint64_t what_is_in_use_is_not_written_as_usable(uint8_t *e820, size_t e820_size,
                                                        const struct bp_range *map, uint32_t count)
/*@ ghost (uint64_t a) */
{
    uint64_t entries = bp_write_e820(e820, e820_size, map, count).value;

    //@ assert calls_usable(e820, entries, a) ==> has_type(map, count, a, 1);
    return entries;
}

/*@ requires is_ready(mb, map, capacity, e820, e820_size);
    terminates \true;
    assigns map[0 .. capacity - 1], e820[0 .. e820_size - 1];
    ensures kept: has{Pre}(mb, BP_RESERVED, a) ==> has(mb, BP_RESERVED, a);
    ensures theorem: has{Pre}(mb, BP_RESERVED, a) ==> !calls_usable(e820, \result, a);
*/
static uint64_t what_is_reserved_is_not_handed_on(const struct bp_memblock *mb,
                                                  struct bp_range *map, uint32_t capacity,
                                                  uint8_t *e820, size_t e820_size)
/*@ ghost (uint64_t a) */
{
    /*@ assert \forall integer i; 0 <= i < mb->reserved.count ==> \let r = mb->reserved.regions + i;
          holds(r, a) ==> tagged(&mb->reserved, a, r->nid, r->flags) &&
          has_tag(&mb->reserved, a, r->flags); */
    struct bp_result saved = bp_memblock_save(mb, map, capacity);

    //@ assert all_ranges_kept{Pre,Here}(mb);
    //@ assert all_kept{Pre,Here}(mb);
    if (saved.status != BP_OK)
        return 0;
    //@ assert member{Pre}(&mb->reserved, a) ==> in_use(map, (uint32_t)saved.value, a);
    return what_is_in_use_is_not_written_as_usable(e820, e820_size, map,
                                                   (uint32_t)saved.value) /*@ ghost (a) */;
}

/*@ requires is_ready(mb, map, capacity, e820, e820_size);
    terminates \true;
    assigns BP_SETS(mb);
    ensures ready: is_ready(mb, map, capacity, e820, e820_size) && arrays_kept{Pre,Post}(mb);
    ensures theorem: has{Pre}(mb, BP_RESERVED, a) ==> has(mb, BP_RESERVED, a) &&
      (\result.status == BP_OK ==> !(\result.value <= a < \result.value + request.size));
*/
static struct bp_result what_is_reserved_is_not_allocated(struct bp_memblock *mb,
                                                          struct bp_request request)
/*@ ghost (struct bp_range *map, uint32_t capacity, uint8_t *e820, size_t e820_size, uint64_t a) */
{
    //@ assert has(mb, BP_RESERVED, a) ==> is_reserved(mb, a, a + 1);
    return bp_memblock_alloc(mb, request);
}

/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires count <= capacity;
    terminates \true;
    assigns *mb;
    ensures ready: \result ==> is_ready(mb, map, capacity, e820, e820_size) && is_fresh(mb, config);
    ensures kept: map_withholds{Pre}(map, count, a) ==> map_withholds(map, count, a);
*/
static bool start(struct bp_memblock *mb, struct bp_memblock_config config)
/*@ ghost (struct bp_range *map, uint32_t capacity, uint64_t count, uint8_t *e820, size_t e820_size,
           uint64_t a) */
{
    bool is_started = bp_memblock_init(mb, config) == BP_OK;

    /*@ assert \forall integer i;
          0 <= i < count && says_used{Pre}(map + i, a) ==> says_used(map + i, a); */
    return is_started;
}

/* All that follows a reader's call. */
/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires read.value <= capacity;
    terminates \true;
    assigns ITS_WRITES;
    ensures theorem: read.status != BP_OK || map_withholds{Pre}(map, read.value, a) ==>
      is_spared(mb, request, e820, \result, a);
*/
static struct outcome go_on(LOADER, struct bp_result read) /*@ ghost (uint64_t a) */
{
    if (read.status != BP_OK ||
        !start(mb, config) /*@ ghost (map, capacity, read.value, e820, e820_size, a) */ ||
        !a_load_reserves_what_is_withheld(mb, map, (uint32_t)read.value) /*@ ghost (a) */)
        return (struct outcome){false, {BP_INVALID, 0}, 0};

    struct bp_result block = what_is_reserved_is_not_allocated(
        mb, request) /*@ ghost (map, capacity, e820, e820_size, a) */;
    uint64_t entries =
        what_is_reserved_is_not_handed_on(mb, map, capacity, e820, e820_size) /*@ ghost (a) */;

    return (struct outcome){true, block, entries};
}

/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires reader_storage(map, capacity, table, size) && a < UINT64_MAX;
    terminates \true;
    assigns ITS_WRITES;
    ensures theorem: e820_withholds{Pre}(table, size, stride, a) ==>
      is_spared(mb, request, e820, \result, a);
*/
struct outcome e820_is_obeyed(LOADER, const uint8_t *table, size_t size, size_t stride)
/*@ ghost (uint64_t a) */
{
    struct bp_result read = bp_read_e820(map, capacity, table, size, stride);

    /*@ assert withheld: read.status == BP_OK && e820_withholds(table, size, stride, a) ==>
          map_withholds(map, read.value, a); */
    return go_on(ITS_PARTS, read) /*@ ghost (a) */;
}

/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires reader_storage(map, capacity, table, size) && a < UINT64_MAX;
    terminates \true;
    assigns ITS_WRITES;
    ensures theorem: multiboot_withholds{Pre}(table, size, a) ==>
      is_spared(mb, request, e820, \result, a);
*/
struct outcome multiboot_is_obeyed(LOADER, const uint8_t *table, size_t size)
/*@ ghost (uint64_t a) */
{
    struct bp_result read = bp_read_multiboot(map, capacity, table, size);

    /*@ assert withheld: read.status == BP_OK && multiboot_withholds(table, size, a) ==>
          map_withholds(map, read.value, a); */
    return go_on(ITS_PARTS, read) /*@ ghost (a) */;
}

/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires reader_storage(map, capacity, table, size) && a < UINT64_MAX;
    terminates \true;
    assigns ITS_WRITES;
    ensures theorem: multiboot2_withholds{Pre}(table, size, a) ==>
      is_spared(mb, request, e820, \result, a);
*/
struct outcome multiboot2_is_obeyed(LOADER, const uint8_t *table, size_t size)
/*@ ghost (uint64_t a) */
{
    struct bp_result read = bp_read_multiboot2(map, capacity, table, size);

    /*@ assert withheld: read.status == BP_OK && multiboot2_withholds(table, size, a) ==>
          map_withholds(map, read.value, a); */
    return go_on(ITS_PARTS, read) /*@ ghost (a) */;
}

/*@ requires is_storage(mb, config, map, capacity) && is_output(map, capacity, e820, e820_size);
    requires reader_storage(map, capacity, table, size) && a < UINT64_MAX;
    terminates \true;
    assigns ITS_WRITES;
    ensures theorem: uefi_withholds{Pre}(table, size, stride, a) ==>
      is_spared(mb, request, e820, \result, a);
*/
struct outcome uefi_is_obeyed(LOADER, const uint8_t *table, size_t size, size_t stride)
/*@ ghost (uint64_t a) */
{
    struct bp_result read = bp_read_uefi(map, capacity, table, size, stride);

    /*@ assert withheld: read.status == BP_OK && uefi_withholds(table, size, stride, a) ==>
          map_withholds(map, read.value, a); */
    return go_on(ITS_PARTS, read) /*@ ghost (a) */;
}
