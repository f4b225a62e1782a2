/* The header in front of a map that one stage hands to the next. */
#include <bootproof/map.h>

/* Both stages must see the same bytes, whatever their compilers and flags. */
_Static_assert(sizeof(struct bp_map_header) == 16, "four 32-bit words");
_Static_assert(sizeof(struct bp_range) == 32, "two addresses and four 32-bit words");
_Static_assert(sizeof(struct bp_region) == 24, "two addresses and two 32-bit words");
_Static_assert(sizeof((struct bp_range *)0)->kind == 4, "no padding follows the kind");

/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result <==> map_fits(size, count);
*/
static bool has_room(size_t size, uint32_t count)
{
    return sizeof(struct bp_map_header) + (uint64_t)count * sizeof(struct bp_range) <= size;
}

enum bp_status bp_write_map_header(struct bp_map_header *header, size_t size, uint32_t count)
{
    if (!has_room(size, count))
        return BP_FULL;
    header->magic = BP_MAP_MAGIC;
    header->version = BP_MAP_VERSION;
    header->range_size = sizeof(struct bp_range);
    header->count = count;
    return BP_OK;
}

struct bp_result bp_read_map_header(const struct bp_map_header *header, size_t size)
{
    if (size < sizeof *header || header->magic != BP_MAP_MAGIC ||
        header->version != BP_MAP_VERSION || header->range_size != sizeof(struct bp_range) ||
        !has_room(size, header->count))
        return (struct bp_result){BP_INVALID, 0};
    return (struct bp_result){BP_OK, header->count};
}
