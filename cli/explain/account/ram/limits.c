#include "limits.h"

#include <stdlib.h>

#define END_OF_32_BITS (UINT64_C(4) * GIB)

/* Mail can wrap a command line into so many. */
#define MOST_COMMAND_LINES 6

/* Under a limit that takes effect, boards take up to this part of the RAM out again. */
#define HOLES_DIVISOR 4

/* The figures of old Memory: lines fall short of the map by less than this part. */
#define SLACK_DIVISOR 16

struct search {
    const struct boot *boot;
    const struct kernel *kernel;
    const struct ranges *map;
    const struct ranges *managed;
    struct limits found;
};

/* As it was typed. */
static struct label name_of_mem_option(const struct record *record)
{
    if (has_trait(record, SIZE_IN_GIB))
        return label("mem=%" PRIu64 "G", record->size / GIB);
    if (has_trait(record, SIZE_IN_MIB))
        return label("mem=%" PRIu64 "M", record->size / MIB);
    return label("%s", owner_name(OWNER_MEM_OPTION));
}

static struct row row_of(enum owner owner, const struct record *record, uint64_t bytes)
{
    return (struct row){.name = owner == OWNER_MEM_OPTION ? name_of_mem_option(record)
                                                          : label("%s", owner_name(owner)),
                        .source = label("line %" PRIu32, record->line),
                        .bytes = amount(bytes),
                        .basis = LOGGED,
                        .owner = owner};
}

/* The same words serve for RAM under the kernel and for RAM past its addresses. */
static enum owner cause_of(const struct search *search, const struct record *record)
{
    enum owner owner = record->shape->owner;
    if (kind_of(record) != DROPPED_RAM || !GIVEN(record, base))
        return owner;
    struct range lowest = ranges_next(search->managed, 0, UINT64_MAX);
    if (lowest.end != 0 ? record->end <= lowest.base
                        : owner == OWNER_OUT_OF_REACH && record->base < END_OF_32_BITS)
        return OWNER_BELOW_KERNEL;
    bool needs_pae = record->base >= END_OF_32_BITS && search->kernel->arch == ARCH_ARM;
    return owner == OWNER_OUT_OF_REACH && needs_pae ? OWNER_NO_PAE : owner;
}

static void cut_range(struct search *search, const struct record *record, uint64_t base,
                      uint64_t end)
{
    uint64_t page = search->boot->page_size;
    struct range range = {round_up(base, page), lower(end, RAM_TOP),
                          (uint64_t)(record - search->boot->records)};
    ranges_set(&search->found.cut, range);
}

/* A parameter may be set higher than the RAM, or be one that this kernel passes over. */
static bool takes_effect(const struct search *search, const struct record *record)
{
    uint64_t total = (uint64_t)search->kernel->total;
    uint64_t limit = record->size;
    if (kind_of(record) == DROPPED_RAM)
        return true;
    if (record->shape->owner == OWNER_NO_PAE)
        return false;
    if (limit == 0 || search->kernel->state == TOTALS_MISSING)
        return ranges_bytes(search->managed, 0, UINT64_MAX) <= limit || limit == 0;
    bool ends_there = ranges_bytes(search->managed, limit - 1, UINT64_MAX) == 1;
    return total <= limit && (ends_there || total >= limit - limit / HOLES_DIVISOR);
}

static void follow(struct search *search, const struct record *record)
{
    struct limits *found = &search->found;
    enum owner owner = record->shape->owner;
    bool is_ceiling = record->size != 0 && has_trait(record, SIZE_IS_LIMIT);
    if (GIVEN(record, base))
        cut_range(search, record, record->base, record->end);
    else if (is_ceiling && search->map && is_x86(search->kernel))
        cut_range(search, record, record->size, RAM_TOP);
    else if (!is_ceiling && record->size != 0)
        PUSH(found->rows, row_of(owner, record, record->size));
    else if (takes_effect(search, record) && (is_ceiling || found->open.bytes == 0))
        found->open = row_of(owner, record, record->size);
}

/* The heading is the last line that began a command line, or NULL. */
static bool is_believable(const struct search *search, const struct record *record,
                          const struct record *heading)
{
    bool has_command_line = search->boot->first[COMMAND_LINE] != NULL;
    /* A carve-out is reserved, unless it lies outside the kernel's ranges. */
    if (record->shape->owner == OWNER_CARVE_OUT)
        return search->managed->count != 0;
    /* The traces that parameters leave in the map do not tell them apart for certain. */
    if (has_trait(record, E820))
        return !has_command_line;
    /* Drivers print words like the parameters. In an excerpt, one may stand alone. */
    if (!has_trait(record, IS_PARAMETER) || !has_command_line)
        return true;
    return heading && record->line - heading->line < MOST_COMMAND_LINES;
}

static void follow_lines(struct search *search)
{
    const struct record *records = search->boot->records;
    const struct record *heading = NULL;
    LIST(size_t) lines = {0};
    for (EACH_RECORD(record, search->boot)) {
        enum owner owner = record->shape->owner;
        heading = kind_of(record) == COMMAND_LINE ? record : heading;
        if (owner >= FIRST_LIMIT && owner <= LAST_LIMIT && is_believable(search, record, heading))
            PUSH(lines, (size_t)(record - records));
    }
    for (enum owner owner = FIRST_LIMIT; owner <= LAST_LIMIT; owner++)
        for (size_t i = 0; i < lines.count; i++)
            if (records[lines.items[i]].shape->owner == owner)
                follow(search, &records[lines.items[i]]);
    free(lines.items);
}

/* Old kernels without PAE may say nothing. They count just the RAM under 4 GiB. */
static void infer_lack_of_pae(struct search *search)
{
    const struct kernel *kernel = search->kernel;
    const struct record *high = search->boot->first[HIGH_MEMORY];
    struct limits *found = &search->found;
    if (!search->map || !is_x86(kernel) || !shows_32_bits(search->boot) || found->rows.count != 0 ||
        found->open.owner != OWNER_OTHER)
        return;
    int64_t low = amount(ranges_bytes(search->map, 0, END_OF_32_BITS));
    bool stays_low = kernel->state == TOTALS_MISSING
                         ? high && high->end <= END_OF_32_BITS
                         : kernel->total <= low && kernel->total >= low - low / SLACK_DIVISOR;
    struct row row = {.name = label("%s", owner_name(OWNER_NO_PAE)),
                      .source = label("32 bits, and nothing above 4 GiB"),
                      .bytes = amount(ranges_bytes(search->map, END_OF_32_BITS, RAM_TOP)),
                      .basis = COMPUTED,
                      .owner = OWNER_NO_PAE};
    if (stays_low && row.bytes != 0) {
        PUSH(found->rows, row);
        ranges_set(&found->cut, (struct range){END_OF_32_BITS, RAM_TOP, 0});
    }
}

static void list_cut_ranges(struct search *search)
{
    struct limits *found = &search->found;
    for (EACH_RANGE(range, search->managed))
        ranges_clear(&found->cut, range.base, range.end);
    for (EACH_RANGE(range, &found->cut)) {
        const struct record *record = &search->boot->records[range.tag];
        uint64_t bytes =
            search->map ? ranges_bytes(search->map, range.base, range.end) : range.end - range.base;
        if (bytes != 0)
            PUSH(found->rows, row_of(cause_of(search, record), record, bytes));
    }
}

struct limits find_limits(const struct boot *boot, const struct kernel *kernel,
                          const struct ranges *map, const struct ranges *managed)
{
    struct search search = {.boot = boot, .kernel = kernel, .map = map, .managed = managed};
    struct limits *found = &search.found;
    follow_lines(&search);
    list_cut_ranges(&search);
    infer_lack_of_pae(&search);
    merge_rows(&found->rows);
    if (bytes_of_owner(found->rows, found->open.owner) != 0)
        found->open = (struct row){0};
    return *found;
}
