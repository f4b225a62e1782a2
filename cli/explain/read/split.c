#include "split.h"

/* A boot's first line seldom comes again for another reason. */
#define MOST_REPLAYS_TRIED 4

/* The records of one boot. */
struct stretch {
    size_t start;
    size_t end;
    bool has[KIND_COUNT];
    bool has_memory_lines;
    bool ran_its_course;
};

bool is_banner(const struct record *record)
{
    /* Drivers have versions too, as in "X25: Linux Version 0.2". */
    return kind_of(record) == VERSION && record->text.size != 0 && record->text.start[0] >= '1' &&
           record->text.start[0] <= '9';
}

/* A boot can lose its banner, but these lines never follow the Memory: line of their own boot. */
static bool comes_only_early(const struct record *record)
{
    enum kind kind = kind_of(record);
    return kind == FIRMWARE_RAM || kind == NODE_RANGE || kind == TOTALS || kind == BANK_TOTAL ||
           kind == MEMORY_COUNT || kind == BOOTMEM_NODE;
}

/* On powerpc, memblock is in use, and is dumped, before the banner is printed. */
static bool awaits_banner(const struct stretch *stretch)
{
    const bool *has = stretch->has;
    return !has[VERSION] && !has[FIRMWARE_RAM] && !has[NODE_RANGE] && !has[TOTALS] &&
           !has[FREEING] && !has[PANIC] && !has[BOOTMEM_REQUEST] && !has[REAL_TOTAL] &&
           (has[MEMORY_COUNT] || !has[MEMBLOCK_REQUEST]);
}

/* As when someone greps for the line in the capture that has the boot. */
static bool repeats_totals(const struct record *record, const struct record *totals,
                           enum kind previous)
{
    if (kind_of(record) != TOTALS || record->available != totals->available ||
        record->total != totals->total)
        return false;
    return has_trait(record, CLIPPED) ||
           ((previous == FREEING || previous == TOTALS) && record->reserved == totals->reserved);
}

static struct stretch next_stretch(record_list records, size_t start)
{
    struct stretch stretch = {.start = start};
    size_t first_stray = 0; /* of the reservations that follow this boot's last line */
    const struct record *totals = NULL;
    enum kind previous = KIND_COUNT; /* of the last memory line */
    for (stretch.end = start; stretch.end < records.count; stretch.end++) {
        const struct record *record = &records.items[stretch.end];
        enum kind kind = kind_of(record);
        if (is_banner(record) && !awaits_banner(&stretch))
            break;
        if (totals && comes_only_early(record) && !repeats_totals(record, totals, previous)) {
            stretch.end = first_stray ? first_stray : stretch.end;
            break;
        }
        if (kind == FREEING || kind == REAL_TOTAL || kind == TOTALS)
            first_stray = 0;
        else if (!first_stray && (kind == MEMBLOCK_REQUEST || kind == MEMBLOCK_RESERVE))
            first_stray = stretch.end;
        stretch.has[kind] |= kind != VERSION || is_banner(record);
        stretch.ran_its_course |=
            kind == PANIC ||
            (kind == TOTALS && (stretch.has[VERSION] || !has_trait(record, CLIPPED)));
        totals = kind == TOTALS ? record : totals;
        previous = kind >= FIRST_MEMORY_KIND ? kind : previous;
    }
    stretch.has_memory_lines = previous != KIND_COUNT;
    return stretch;
}

static bool is_same_message(const struct record *a, const struct record *b)
{
    return a->shape == b->shape && a->base == b->base && a->end == b->end && a->size == b->size &&
           is_same_text(a->text, b->text);
}

/* Whether the records from start to again are the unfinished start of a boot, and come once more. */
static bool is_replayed(record_list records, size_t start, size_t again)
{
    bool has_landmark = false;
    for (size_t i = 0; start + i < again; i++) {
        const struct record *record = &records.items[start + i];
        if (again + i == records.count || !is_same_message(record, &records.items[again + i]) ||
            kind_of(record) == FREEING || kind_of(record) == PANIC)
            return false;
        has_landmark |= is_banner(record) || kind_of(record) == MEMORY_COUNT;
    }
    return has_landmark;
}

/* A console that takes over from an early one prints all again. Only the second copy is kept. */
static struct stretch next_boot(record_list records, size_t start)
{
    struct stretch stretch = next_stretch(records, start);
    size_t tries = 0;
    for (size_t again = start + 1;
         again <= stretch.end && again < records.count && tries < MOST_REPLAYS_TRIED; again++) {
        if (!is_same_message(&records.items[start], &records.items[again]))
            continue;
        if (is_replayed(records, start, again))
            return next_stretch(records, again);
        tries++;
    }
    return stretch;
}

/* These make no boot beside another, but can be asked about alone. */
static bool tells_of_a_loss(enum kind kind)
{
    return kind == RAM_LIMIT ||
           (kind >= FIRMWARE_AREA && kind <= GPU_MEMORY && kind != DEVICE_SPACE);
}

struct choice choose_boot(record_list records, size_t number)
{
    struct choice choice = {0};
    bool chosen_ran_its_course = false;
    for (size_t start = 0; start < records.count;) {
        struct stretch stretch = next_boot(records, start);
        start = stretch.end;
        if (!stretch.has_memory_lines)
            continue;
        choice.boots++;
        if (number ? number == choice.boots : stretch.ran_its_course || !chosen_ran_its_course) {
            choice = (struct choice){stretch.start, stretch.end, choice.boots, choice.boots};
            chosen_ran_its_course = stretch.ran_its_course;
        }
    }
    for (size_t i = 0; i < records.count && choice.boots == 0; i++)
        if (tells_of_a_loss(kind_of(&records.items[i])))
            choice = (struct choice){0, records.count, number <= 1, 1};
    return choice;
}
