#include "boot.h"

#include "split.h"

#include <bootproof/types.h>

#define USUAL_PAGE_SIZE 4096

/* A real boot has under ten. Past these, repeats are not looked for. */
#define MOST_FREEINGS 64

int32_t node_of(const struct record *record)
{
    return GIVEN(record, nid) && record->nid <= INT32_MAX ? (int32_t)record->nid : BP_NO_NODE;
}

static uint64_t page_size_shown_by(const struct record *record)
{
    if (kind_of(record) == PER_CPU_UNIT && record->pages != 0)
        return record->size / record->pages;
    if (kind_of(record) == HASH_TABLE && record->order != 0) {
        if (record->order < 64)
            return record->size >> record->order;
        return -record->order < 64 ? record->size << -record->order : 0;
    }
    if (kind_of(record) == BOOTMEM_REQUEST && record->pages > 1) {
        uint64_t page = BP_MIN_PAGE_SIZE;
        while (page < BP_MAX_PAGE_SIZE && times(page, record->pages) < record->size)
            page *= 2;
        return page;
    }
    return 0;
}

bool is_page_size(uint64_t size)
{
    return is_power_of_two(size) && size >= BP_MIN_PAGE_SIZE && size <= BP_MAX_PAGE_SIZE;
}

static void infer_page_size(struct boot *boot)
{
    for (EACH_EARLY_RECORD(record, boot)) {
        boot->page_size = page_size_shown_by(record);
        if (is_page_size(boot->page_size)) {
            boot->page_size_reason = "a size is logged in both bytes and pages";
            return;
        }
    }
    boot->page_size = USUAL_PAGE_SIZE;
    boot->page_size_reason = "assumed";
    const struct record *totals = boot->first[TOTALS];
    const struct record *pages = boot->first[ZONELIST_PAGES];
    if (!totals || !pages || !has_trait(totals, TOTAL_IS_RAM | CLIPPED))
        return;
    for (uint64_t size = BP_MIN_PAGE_SIZE; size <= BP_MAX_PAGE_SIZE; size *= 2) {
        uint64_t kib = times(size, pages->size) / KIB;
        if (kib <= totals->total && kib > totals->total - totals->total / 4) {
            boot->page_size = size;
            boot->page_size_reason = "RAM is logged in both bytes and pages";
        }
    }
}

/* Around Linux 3.11, events gave the byte after a range. They had 14 digits and no flags, but so
 * did some others; as most ranges have even bounds, the ends themselves settle it. */
static bool has_exclusive_ends(const struct boot *boot)
{
    size_t even = 0;
    size_t odd = 0;
    for (EACH_EARLY_RECORD(record, boot)) {
        if (kind_of(record) != MEMBLOCK_RESERVE)
            continue;
        if (record->base_digits != 14 || GIVEN(record, flags))
            return false;
        even += record->end % 2 == 0;
        odd += record->end % 2;
    }
    return even > odd;
}

static uint64_t unit_of_size(const struct record *record, uint64_t page_size)
{
    if (has_trait(record, SIZE_IN_KIB))
        return KIB;
    if (has_trait(record, SIZE_IN_MIB))
        return MIB;
    if (has_trait(record, SIZE_IN_GIB))
        return GIB;
    return has_trait(record, SIZE_IN_PAGES) ? page_size : 1;
}

static uint64_t end_after_last_byte(const struct record *record)
{
    uint64_t narrow_top = record->base_digits <= 8 ? UINT32_MAX : UINT64_MAX;
    bool empty = record->end == (record->base ? record->base - 1 : narrow_top);
    if (empty)
        return record->base;
    /* Callers pass the largest size there is to mean "all above", and the printed end wraps. */
    if (record->end < record->base)
        return kind_of(record) == MEMBLOCK_REMOVE ? UINT64_MAX : record->base;
    return plus(record->end, 1);
}

static void convert_units(const struct boot *boot, struct record *record)
{
    enum kind kind = kind_of(record);
    if (kind == TOTALS || kind == MEMBLOCK_REQUEST || kind == BOOTMEM_REQUEST)
        return;
    record->size = times(record->size, unit_of_size(record, boot->page_size));
    if (!GIVEN(record, base))
        return;
    if (has_trait(record, BASE_IN_MIB))
        record->base = times(record->base, MIB);
    if (has_trait(record, RANGE_IN_PAGES)) {
        record->base = times(record->base, boot->page_size);
        record->end = times(record->end, boot->page_size);
        record->map = times(record->map, boot->page_size);
    }
    bool is_event = kind >= MEMBLOCK_ADD && kind <= MEMBLOCK_FREE;
    if (!GIVEN(record, end))
        record->end = plus(record->base, record->size);
    else if (has_trait(record, END_IS_LAST_BYTE) && !(is_event && boot->exclusive_ends))
        record->end = end_after_last_byte(record);
    record->end = higher(record->base, record->end);
    record->size = record->end - record->base;
}

static bool is_same_freeing(const struct record *a, const struct record *b)
{
    return a->size == b->size && is_same_text(a->text, b->text);
}

/* People quote a line again, or grep for it in the same capture. Only x86-64 has frees that can
 * look alike: before it named the gaps in its image, it called all three parts "unused kernel". */
static void disarm_repeats(struct boot *boot)
{
    static const struct shape repeat = {.kind = LOOKALIKE};
    const struct record *map = boot->first[FIRMWARE_RAM];
    size_t parts_left = map && has_trait(map, E820) ? 3 : 0;
    const struct record *seen[MOST_FREEINGS];
    size_t count = 0;
    for (size_t i = 0; i < boot->count && count < MOST_FREEINGS; i++) {
        struct record *record = &boot->records[i];
        if (kind_of(record) != FREEING)
            continue;
        bool is_repeat = false;
        if (parts_left != 0 && mentions(record->text, "unusedkernel") &&
            !mentions(record->text, "("))
            parts_left--;
        else
            for (size_t j = 0; j < count; j++)
                is_repeat |= is_same_freeing(seen[j], record);
        if (!is_repeat) {
            seen[count++] = record;
            continue;
        }
        record->shape = &repeat;
        boot->first_repeat = boot->first_repeat ? boot->first_repeat : record;
    }
}

bool boot_open(struct boot *boot, record_list records, size_t number, uint64_t page_size)
{
    struct choice choice = choose_boot(records, number);
    *boot = (struct boot){.number = choice.number,
                          .boots_in_log = choice.boots,
                          .page_size = page_size,
                          .page_size_reason = "set by --page-size"};
    if (choice.number == 0)
        return false;
    boot->records = records.items + choice.start;
    boot->count = choice.end - choice.start;
    for (EACH_RECORD(record, boot))
        if (!boot->first[kind_of(record)] && (kind_of(record) != VERSION || is_banner(record)))
            boot->first[kind_of(record)] = record;
    const struct record *totals = boot->first[TOTALS];
    boot->early_count = totals ? (size_t)(totals - boot->records) : boot->count;
    if (!page_size)
        infer_page_size(boot);
    boot->exclusive_ends = has_exclusive_ends(boot);

    for (size_t i = 0; i < boot->count; i++)
        convert_units(boot, &boot->records[i]);
    disarm_repeats(boot);
    for (EACH_EARLY_RECORD(record, boot)) {
        struct range range = {record->base, lower(record->end, RAM_TOP), 0};
        if (kind_of(record) == FIRMWARE_RAM)
            ranges_set(&boot->firmware_ram, range);
        range.tag = lower(record->nid, INT32_MAX);
        if (kind_of(record) == NODE_RANGE)
            ranges_set(&boot->node_ram, range);
    }
    return true;
}

void boot_close(struct boot *boot)
{
    ranges_destroy(&boot->firmware_ram);
    ranges_destroy(&boot->node_ram);
}
