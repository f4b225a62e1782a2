#include "rules.h"

#define DMA32_END (UINT64_C(4) * GIB)
#define BOUNCE_SLOT (2 * KIB)
#define BOUNCE_SEGMENT 128 /* slots */
#define DEFAULT_BOUNCE_SLOTS 32768
#define LOG_TEXT_FOR_A_RECORD 32
#define LOG_RECORD_DETAILS 88 /* beside three words */
#define HASH_GROUP 128
#define PAGE_TABLE_ENTRY 8
#define RADIX_PROCESS_TABLE (16 * MIB)

static uint64_t bounce_records(const struct claims *claims, uint64_t slots)
{
    const struct kernel *kernel = claims->kernel;
    /* An address and a count; then also a size, and padding. */
    uint64_t each = kernel->version >= LINUX(5, 13) && kernel->has_64_bits ? 24 : 12;
    return round_up(times(slots, each), claims->boot->page_size);
}

static uint64_t bounce_buffers(const struct claims *claims)
{
    const struct record *asked = claims->boot->first[BOUNCE_SLOTS];
    uint64_t slots =
        asked && asked->count ? round_up(asked->count, BOUNCE_SEGMENT) : DEFAULT_BOUNCE_SLOTS;
    return plus(times(slots, BOUNCE_SLOT), bounce_records(claims, slots));
}

bool starts_with_bounce_buffers(const struct boot *boot, const struct kernel *kernel)
{
    if (is_powerpc(kernel))
        return kernel->version < FIRST_TO_LOG_BOUNCE_FREE;
    bool has_high_ram = (uint64_t)kernel->total > DMA32_END ||
                        ranges_bytes(&boot->firmware_ram, DMA32_END, UINT64_MAX) != 0;
    return kernel->arch == ARCH_X86_64 && has_high_ram;
}

static uint64_t unseen_bounce_buffers(const struct claims *claims)
{
    bool unseen = !claims->boot->first[BOUNCE_FREED] &&
                  starts_with_bounce_buffers(claims->boot, claims->kernel);
    return unseen ? bounce_buffers(claims) : 0;
}

static uint64_t records_of_bounce_buffers(const struct claims *claims)
{
    for (EACH_RECORD(record, claims->boot))
        if (kind_of(record) == NAMED_RANGE && record->shape->owner == OWNER_BOUNCE_BUFFERS)
            return bounce_records(claims, record->size / BOUNCE_SLOT);
    return 0;
}

static uint64_t log_records(const struct claims *claims)
{
    uint64_t word = claims->kernel->has_64_bits ? 8 : 4;
    return times(claims->boot->first[LOG_TEXT]->size / LOG_TEXT_FOR_A_RECORD,
                 3 * word + LOG_RECORD_DETAILS);
}

/* High memory has no shadow. */
static uint64_t shadow_by_8(const struct claims *claims)
{
    uint64_t ram = (uint64_t)claims->kernel->total;
    return (ram - lower(ram, times(claims->boot->first[TOTALS]->high, KIB))) / 8;
}

static uint64_t shadow_by_16(const struct claims *claims)
{
    return shadow_by_8(claims) / 2;
}

static uint64_t mmu_hash_table(const struct claims *claims)
{
    const struct boot *boot = claims->boot;
    return boot->first[HOSTED_MMU] ? 0 : times(plus(boot->first[HASH_MASK]->count, 1), HASH_GROUP);
}

static uint64_t process_table(const struct claims *claims)
{
    (void)claims;
    return RADIX_PROCESS_TABLE;
}

/* Some of what is reserved is mapped in blocks or not at all, so none of that is counted. */
static uint64_t map_of_single_pages(const struct claims *claims)
{
    const struct kernel *kernel = claims->kernel;
    if (kernel->arch != ARCH_ARM64 || claims->boot->first[MAPS_BLOCKS])
        return 0;
    return (uint64_t)(kernel->total - kernel->reserved) / claims->boot->page_size *
           PAGE_TABLE_ENTRY;
}

static const struct rule {
    enum certainty certainty;
    enum owner owner;
    enum kind sign; /* a line that the boot must have, or ANY_BOOT */
    unsigned since;
    uint64_t (*bytes)(const struct claims *claims); /* 0 where it does not apply */
    bool besides_ranges;
    const char *name;
} rules[] = {
    {SURE_RULES, OWNER_LOG_BUFFER, LOG_TEXT, LINUX(5, 10), log_records, false,
     "a record for 32 bytes of text"},
    {SURE_RULES, OWNER_DEBUGGING, SHADOW_BY_8, 0, shadow_by_8, false, "KASAN: 1 byte for 8"},
    {SURE_RULES, OWNER_DEBUGGING, SHADOW_BY_16, 0, shadow_by_16, false, "KASAN: 1 byte for 16"},
    {SURE_RULES, OWNER_MMU_HASH_TABLE, HASH_MASK, 0, mmu_hash_table, false, "from htab_hash_mask"},
    {SURE_RULES, OWNER_BOUNCE_BUFFERS, BOUNCE_FREED, 0, bounce_buffers, false, "the default pool"},
    {SURE_RULES, OWNER_BOUNCE_BUFFERS, ANY_BOOT, 0, records_of_bounce_buffers, true,
     "a record for each slot"},
    {USUAL_RULES, OWNER_BOUNCE_BUFFERS, ANY_BOOT, 0, unseen_bounce_buffers, false,
     "the default pool"},
    {USUAL_RULES, OWNER_PAGE_TABLES, RADIX_MMU, 0, process_table, false, "the radix process table"},
    {USUAL_RULES, OWNER_PAGE_TABLES, ANY_BOOT, LINUX(5, 0), map_of_single_pages, false,
     "an entry for each page"},
};

void claim_by_rules(struct claims *claims, enum certainty certainty)
{
    const struct boot *boot = claims->boot;
    for (const struct rule *rule = rules; rule < rules + LENGTH(rules); rule++) {
        if (rule->certainty != certainty || rule->since > claims->kernel->version ||
            (rule->sign != ANY_BOOT && !boot->first[rule->sign]) ||
            (rule->besides_ranges && boot->first[MEMBLOCK_REQUEST]))
            continue;
        struct claim claim = {.owner = rule->owner,
                              .rule = rule->name,
                              .bytes = amount(round_down(rule->bytes(claims), boot->page_size)),
                              .besides_ranges = rule->besides_ranges};
        claim.less = certainty == SURE_RULES ? claim.bytes / 32 : 0;
        settle(claims, claim);
    }
}
