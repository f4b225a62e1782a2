#include "e820.h"

#define ATTRIBUTE_ENABLED 0x1U
#define ATTRIBUTE_NON_VOLATILE 0x2U
#define ATTRIBUTE_ERROR_LOG 0x8U

bool bp_e820_fits(const uint8_t *entry)
{
    return bp_is_addressable(bp_le64(entry), bp_le64(entry + E820_SIZE_AT));
}

/* Attributes only ever withhold RAM: a reservation that is not enabled still holds. */
/*@ terminates \true;
    assigns \nothing;
    ensures exact: \result == e820_tag(type, attributes);
*/
static uint32_t tag_of_entry(uint32_t type, uint32_t attributes)
{
    switch (type) {
    case E820_TYPE_USABLE:
    case E820_TYPE_ACPI_TABLES:
        if (!(attributes & ATTRIBUTE_ENABLED) || (attributes & ATTRIBUTE_ERROR_LOG))
            return BP_TAG_FIRMWARE;
        if (attributes & ATTRIBUTE_NON_VOLATILE)
            return BP_TAG_PERSISTENT;
        return type == E820_TYPE_USABLE ? BP_NO_TAG : BP_TAG_ACPI_TABLES;
    case E820_TYPE_ACPI_NVS:
        return BP_TAG_ACPI_NVS;
    case E820_TYPE_DEFECTIVE:
        return BP_TAG_DEFECTIVE;
    case E820_TYPE_PERSISTENT:
        return BP_TAG_PERSISTENT;
    case E820_TYPE_LEGACY_PERSISTENT:
        return BP_TAG_LEGACY_PERSISTENT;
    case E820_TYPE_FIRMWARE_CODE:
        return BP_TAG_FIRMWARE_CODE;
    case E820_TYPE_SPECIFIC_PURPOSE:
        return BP_TAG_SPECIFIC_PURPOSE;
    default:
        return BP_TAG_FIRMWARE;
    }
}

struct bp_range bp_e820_range(const uint8_t *entry, bool extended)
{
    uint32_t attributes = extended ? bp_le32(entry + E820_ATTRIBUTES_AT) : ATTRIBUTE_ENABLED;
    uint32_t tag = tag_of_entry(bp_le32(entry + E820_TYPE_AT), attributes);

    return bp_table_range(bp_le64(entry), bp_le64(entry + E820_SIZE_AT), tag, 0);
}

struct bp_result bp_read_e820_entries(struct bp_range *map, uint32_t capacity, const uint8_t *table,
                                      size_t size, size_t stride, bool extended)
{
    struct bp_entries entries = bp_count_entries(size, stride);
    size_t count = entries.count;

    if (entries.rest > 0)
        return (struct bp_result){BP_INVALID, 0};
    /*@ loop invariant fit: \forall integer k; 0 <= k < i ==> e820_fits(nth(table, k, stride));
        loop assigns i;
        loop variant count - i;
    */
    for (size_t i = 0; i < count; i++)
        if (!bp_e820_fits(bp_nth_entry(table, i, stride) /*@ ghost (size) */))
            return (struct bp_result){BP_INVALID, 0};
    if (count > capacity)
        return (struct bp_result){BP_FULL, 0};
    /*@ loop invariant ranges: i <= count && e820_ranges(map, i, table, stride, extended != 0);
        loop assigns i, map[0 .. capacity - 1];
        loop variant count - i;
    */
    for (size_t i = 0; i < count; i++)
        map[i] = bp_e820_range(bp_nth_entry(table, i, stride) /*@ ghost (size) */, extended);
    return (struct bp_result){BP_OK, count};
}

/* Some BIOSes give 24 bytes but clear the last four, and some loaders pad with zeros. To believe
 * that nothing is enabled would leave no RAM. */
/*@ requires readable(table, size);
    terminates \true;
    assigns \nothing;
    ensures exact: \result <==> has_attributes(table, size, 24);
*/
static bool any_attributes(const uint8_t *table, size_t size)
{
    size_t count = bp_count_entries(size, BP_E820_EXTENDED_SIZE).count;

    /*@ loop invariant none: \forall integer k; 0 <= k < i ==> le32(table + (24 * k + 20)) == 0;
        loop assigns i;
        loop variant count - i;
    */
    for (size_t i = 0; i < count; i++)
        if (bp_le32(table + (i * BP_E820_EXTENDED_SIZE + E820_ATTRIBUTES_AT)) != 0)
            return true;
    return false;
}

struct bp_result bp_read_e820(struct bp_range *map, uint32_t capacity, const uint8_t *table,
                              size_t size, size_t entry_size)
{
    if (entry_size != BP_E820_ENTRY_SIZE && entry_size != BP_E820_EXTENDED_SIZE)
        return (struct bp_result){BP_INVALID, 0};

    bool extended = entry_size == BP_E820_EXTENDED_SIZE && any_attributes(table, size);

    return bp_read_e820_entries(map, capacity, table, size, entry_size, extended);
}
