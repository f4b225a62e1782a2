#include "descriptors.h"

#define SMALLEST_DESCRIPTOR 24
#define LARGEST_DESCRIPTOR 128
#define USUAL_WORDS 8 /* in a descriptor; older kernels of 64 bits have one less */

/* From then on, the "Total pages" of the zone lists include the descriptors of high memory. */
#define FIRST_TO_SPARE_HIGH_MEMORY LINUX(3, 19)

/* Kernels of 64 bits have a descriptor for every page of each section that has any RAM, in one
 * virtual array that is backed in blocks. The first row that applies holds. */
static const struct layout {
    enum arch arch;
    unsigned since;
    uint64_t page_size; /* 0: any */
    enum kind sign;     /* a line that the boot must have, or ANY_BOOT */
    uint64_t section;
    uint64_t block;
} layouts[] = {
    {ARCH_X86_64, 0, 0, ANY_BOOT, 128 * MIB, 2 * MIB},
    {ARCH_ARM64, LINUX(5, 12), 4 * KIB, ANY_BOOT, 128 * MIB, 2 * MIB},
    {ARCH_ARM64, LINUX(5, 12), 16 * KIB, ANY_BOOT, 128 * MIB, 16 * KIB},
    {ARCH_ARM64, LINUX(5, 12), 64 * KIB, ANY_BOOT, 512 * MIB, 64 * KIB},
    {ARCH_ARM64, 0, 4 * KIB, ANY_BOOT, GIB, 2 * MIB},
    {ARCH_ARM64, 0, 0, ANY_BOOT, GIB, 64 * KIB},
    {ARCH_RISCV64, 0, 0, ANY_BOOT, 128 * MIB, 4 * KIB},
    {ARCH_PPC64, 0, 0, RADIX_MMU, 16 * MIB, 2 * MIB},
    {ARCH_PPC64, 0, 0, ANY_BOOT, 16 * MIB, 16 * MIB},
    {ARCH_S390, 0, 0, ANY_BOOT, 256 * MIB, MIB},
    {ARCH_LOONGARCH, 0, 0, ANY_BOOT, 512 * MIB, 16 * KIB},
};

static const struct layout *layout_of(const struct claims *claims)
{
    for (const struct layout *layout = layouts; layout < layouts + LENGTH(layouts); layout++)
        if (layout->arch == claims->kernel->arch && layout->since <= claims->kernel->version &&
            (layout->page_size == 0 || layout->page_size == claims->boot->page_size) &&
            (layout->sign == ANY_BOOT || claims->boot->first[layout->sign]))
            return layout;
    return NULL;
}

static uint64_t bytes_by_sections(const struct claims *claims, uint64_t each)
{
    const struct layout *layout = layout_of(claims);
    uint64_t page = claims->boot->page_size;
    uint64_t bytes = 0;
    uint64_t counted_to = 0;
    if (!layout)
        return 0;
    for (EACH_RANGE(ram, &claims->holdings->ram)) {
        uint64_t base =
            round_down(round_down(ram.base, layout->section) / page * each, layout->block);
        uint64_t end = round_up(round_up(ram.end, layout->section) / page * each, layout->block);
        bytes += end - higher(base, counted_to);
        counted_to = end;
    }
    return bytes;
}

/* What older kernels say of the array. They count holes in it that may have no descriptors. */
struct estimate {
    struct claim claim;
    uint64_t each; /* bytes for one descriptor, or a little more; 0 if it is not known */
};

static void add_ratio(struct estimate *estimate, uint64_t bytes, uint64_t pages)
{
    uint64_t each = (bytes + pages / 2) / higher(pages, 1);
    if (each >= SMALLEST_DESCRIPTOR && each <= LARGEST_DESCRIPTOR)
        estimate->each = estimate->each ? lower(estimate->each, each) : each;
}

static uint64_t descriptor_size(const struct claims *claims, const struct estimate *estimate)
{
    uint64_t word = claims->kernel->has_64_bits ? 8 : 4;
    return estimate->each ? round_down(estimate->each, word) : USUAL_WORDS * word;
}

static void read_zones(const struct claims *claims, struct estimate *estimate)
{
    const struct boot *boot = claims->boot;
    const struct record *last = NULL; /* line of descriptors */
    uint64_t high = boot->first[TOTALS] ? times(boot->first[TOTALS]->high, KIB) : 0;
    bool has_high_line = false;
    for (EACH_EARLY_RECORD(record, boot)) {
        bool is_high = has_trait(record, OF_HIGH_MEMORY);
        if (kind_of(record) == ZONE_DESCRIPTORS) {
            last = record;
            has_high_line |= is_high;
            add_to_claim(&estimate->claim, record, record->size);
        } else if (kind_of(record) == ZONE_PAGES) {
            if (last && has_trait(last, OF_HIGH_MEMORY) == is_high)
                add_ratio(estimate, last->size, record->size);
            if (is_high && high == 0)
                high = times(record->size, boot->page_size);
            last = NULL;
        }
    }
    /* Newer kernels have no line for the descriptors of high memory. */
    if (estimate->claim.bytes != 0 && high != 0 && !has_high_line) {
        add_amount(&estimate->claim.bytes,
                   times(high / boot->page_size, descriptor_size(claims, estimate)));
        estimate->claim.rule = "as logged, and for HighMem";
    }
}

/* Before 6.10, the "Total pages" of the zone lists leave out the descriptors' pages. */
static void read_zone_lists(const struct claims *claims, struct estimate *estimate)
{
    const struct boot *boot = claims->boot;
    const struct record *pages = boot->first[ZONELIST_PAGES];
    const struct record *high = boot->first[HIGH_MEMORY];
    uint64_t ram = (uint64_t)claims->kernel->total;
    if (!pages || claims->kernel->state == TOTALS_TOO_LOW)
        return;
    uint64_t missing = ram - lower(ram, times(pages->size, boot->page_size));
    uint64_t spared = 0;
    if (claims->kernel->version >= FIRST_TO_SPARE_HIGH_MEMORY && boot->first[TOTALS])
        spared = high ? ranges_bytes(&claims->holdings->ram, high->base, high->end)
                      : times(boot->first[TOTALS]->high, KIB);
    add_ratio(estimate, missing, (ram - lower(ram, spared)) / boot->page_size);
    if (estimate->each != 0 && spared == 0) {
        add_to_claim(&estimate->claim, pages, missing);
        estimate->claim.rule = "RAM less \"Total pages\"";
    }
}

static bool settle_by_rule(struct claims *claims, uint64_t bytes, const char *rule)
{
    struct claim claim = new_claim(claims, OWNER_PAGE_DESCRIPTORS);
    claim.bytes = amount(round_up(bytes, claims->boot->page_size));
    claim.less = claim.bytes / 32;
    claim.rule = rule;
    return bytes != 0 && settle(claims, claim);
}

/* Descriptors and pages had many sizes in the days of the old Memory: lines. */
static bool has_usual_descriptors(const struct claims *claims)
{
    const struct kernel *kernel = claims->kernel;
    const struct record *totals = claims->boot->first[TOTALS];
    return kernel->arch > ARCH_OTHER_64 || has_trait(totals, TOTAL_IS_RAM | CLIPPED) ||
           (!kernel->has_64_bits && (GIVEN(totals, high) || kernel->version >= LINUX(2, 6)));
}

void claim_descriptors(struct claims *claims)
{
    const struct kernel *kernel = claims->kernel;
    struct estimate logged = {.claim = new_claim(claims, OWNER_PAGE_DESCRIPTORS)};
    read_zones(claims, &logged);
    if (logged.claim.bytes == 0)
        read_zone_lists(claims, &logged);
    if (claims->holdings->complete || kernel->state == TOTALS_MISSING) {
        settle(claims, logged.claim);
        return;
    }
    uint64_t each = descriptor_size(claims, &logged);
    uint64_t for_each_page = (uint64_t)kernel->total / claims->boot->page_size * each;
    uint64_t in_sections = bytes_by_sections(claims, each);
    if (in_sections >= for_each_page &&
        settle_by_rule(claims, in_sections, "for whole sections of RAM"))
        return;
    /* On arm, the part of the array that lies over a hole is given back. */
    bool counts_holes = kernel->arch == ARCH_ARM &&
                        (uint64_t)logged.claim.bytes > for_each_page + for_each_page / 8;
    if (logged.claim.bytes != 0 && logged.claim.bytes <= claims->room && !counts_holes)
        settle(claims, logged.claim);
    else if ((logged.claim.bytes != 0 || has_usual_descriptors(claims)) &&
             !settle_by_rule(claims, for_each_page, "one for each page") && !logged.each &&
             kernel->arch == ARCH_X86_64)
        settle_by_rule(claims, for_each_page - for_each_page / USUAL_WORDS, "one for each page");
}
