#include "sizes.h"

#include "read/freeing.h"

#define MOST_HASH_TABLES 8

/* "[0] 0 1 [1] 2 3": groups in brackets, CPUs outside, and dashes for unused places. */
static uint64_t count_cpus(struct bph_span list)
{
    uint64_t count = 0;
    for (size_t i = 0; i < list.size; i++)
        count += list.start[i] >= '0' && list.start[i] <= '9' &&
                 (i == 0 || list.start[i - 1] == ' ' || list.start[i - 1] == '\t');
    return count;
}

static void claim_per_cpu_areas(const struct boot *boot, struct claim *claim)
{
    uint64_t cpus = 0;
    for (EACH_EARLY_RECORD(record, boot))
        if (kind_of(record) == CPU_LIST)
            cpus += count_cpus(record->text);
    const struct record *stated = boot->first[boot->first[CPU_COUNT] ? CPU_COUNT : SLAB_UP];
    /* The stated number may be all that the build allows. A list that was wrapped or lost a line
     * still has most of its CPUs. */
    if (stated && (cpus == 0 || cpus > stated->count / 2))
        cpus = stated->count;
    const struct record *unit = boot->first[PER_CPU_UNIT];
    if (unit)
        add_to_claim(claim, unit, times(unit->size, higher(cpus, 1)));
}

/* Old ARM kernels count as reserved what the board has taken out of their banks. */
static void claim_carve_outs(const struct boot *boot, struct claim *claim)
{
    const struct record *totals = boot->first[TOTALS];
    const struct record *banks = boot->first[BANK_TOTAL];
    if (!totals || !banks || GIVEN(totals, code))
        return;
    uint64_t counted = times(plus(totals->available, totals->reserved), KIB);
    add_to_claim(claim, banks, round_down(counted - lower(counted, banks->size), MIB));
}

static void claim_hash_tables(struct claims *claims)
{
    size_t count = 0;
    for (EACH_EARLY_RECORD(record, claims->boot))
        if (kind_of(record) == HASH_TABLE && !mentions(record->text, "vmalloc") &&
            count++ < MOST_HASH_TABLES)
            settle(claims, (struct claim){.owner = OWNER_HASH_TABLES,
                                          .line = record->line,
                                          .bytes = amount(record->size)});
}

static bool precedes_page_allocator(const struct boot *boot, const struct record *record)
{
    const struct record *slab = boot->first[SLAB_UP];
    return record < boot->records + boot->early_count && (!slab || record < slab);
}

static void claim_line(const struct claims *claims, const struct record *record, struct claim *all)
{
    const struct boot *boot = claims->boot;
    if (kind_of(record) == NAMED_SIZE &&
        (!has_trait(record, ONLY_IF_EARLY) || precedes_page_allocator(boot, record)))
        add_to_claim(&all[record->shape->owner], record, record->size);
    /* With no line that says so, the buffer is still the one in the kernel's image. */
    if (kind_of(record) == LOG_WHOLE && boot->first[LOG_MOVED] && all[OWNER_LOG_BUFFER].bytes == 0)
        add_to_claim(&all[OWNER_LOG_BUFFER], record, record->size);
    if (record == boot->first[LOG_TEXT])
        add_to_claim(&all[OWNER_LOG_BUFFER], record, record->size);
    if (what_is_freed(record) == FREED_INITRD && all[OWNER_INITRD].bytes == 0)
        add_to_claim(&all[OWNER_INITRD], record, record->size);
    if (what_is_freed(record) == FREED_EFI)
        add_to_claim(&all[OWNER_EFI], record, record->size);
}

void claim_logged_sizes(struct claims *claims)
{
    const struct boot *boot = claims->boot;
    struct claim all[OWNER_COUNT];
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        all[owner] = new_claim(claims, owner);
    for (EACH_RECORD(record, boot))
        claim_line(claims, record, all);
    all[OWNER_KERNEL_IMAGE].bytes = 0;
    claim_carve_outs(boot, &all[OWNER_FIRMWARE]);
    claim_per_cpu_areas(boot, &all[OWNER_PER_CPU]);
    if (claims->holdings->complete && claims->kernel->cma != 0)
        add_to_claim(&all[OWNER_CMA], boot->first[TOTALS], (uint64_t)claims->kernel->cma);
    if (claims->kernel->huge_line)
        add_to_claim(&all[OWNER_HUGE_PAGES], claims->kernel->huge_line,
                     (uint64_t)claims->kernel->huge_pages);

    claim_hash_tables(claims);
    for (enum owner owner = 0; owner < OWNER_COUNT; owner++)
        settle(claims, all[owner]);
}

/* From the Memory: line if that has the sections, or else from a list of them. */
void claim_kernel_image(struct claims *claims)
{
    const struct boot *boot = claims->boot;
    const struct record *totals = boot->first[TOTALS];
    struct claim claim = {.owner = OWNER_KERNEL_IMAGE};
    bool has_sections = totals && GIVEN(totals, code);
    if (has_sections) {
        uint64_t kib = plus(totals->code, plus(totals->data, totals->init));
        bool runs_from_flash = totals->reserved != 0 && kib > totals->reserved;
        add_to_claim(&claim, totals, times(runs_from_flash ? totals->data : kib, KIB));
    }
    for (EACH_RECORD(record, boot)) {
        bool is_section = kind_of(record) == NAMED_SIZE && record->shape->owner == claim.owner;
        if ((is_section && !has_sections) ||
            (claim.bytes != 0 && what_is_freed(record) == FREED_IMAGE_GAP))
            add_to_claim(&claim, record, record->size);
    }
    /* Sections are padded, by up to 2 MiB each, and old kernels leave some out of the line. */
    claim.less = claim.bytes / 8;
    claim.more = claim.bytes;
    settle(claims, claim);
}
