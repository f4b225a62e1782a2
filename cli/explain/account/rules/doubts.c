#include "doubts.h"

#include "read/freeing.h"
#include "rules.h"

#define END_OF_LOW_RAM 0xa0000
#define MOST_PADDING_IN_IMAGE (UINT64_C(64) * KIB)
#define PARTS_OF_AN_X86_IMAGE 3
#define FIRST_TO_LOG_INIT LINUX(4, 19)

static bool has_damaged_totals(const struct facts *facts)
{
    return facts->kernel->state == TOTALS_DAMAGED;
}

static bool frees_too_much(const struct facts *facts)
{
    return facts->frees_too_much;
}

/* Between the Memory: line and this one, or the boot's end if that is NULL. */
static bool has_late(const struct boot *boot, enum kind kind, const struct record *end)
{
    const struct record *record = boot->first[TOTALS];
    for (end = end && end > record ? end : boot->records + boot->count; record < end; record++)
        if (kind_of(record) == kind)
            return true;
    return false;
}

static bool has_late_damage(const struct facts *facts)
{
    const struct record *init = facts->boot->first[INIT_RUNS];
    return has_late(facts->boot, DAMAGED, init) || has_late(facts->boot, LOST_LINES, init);
}

static bool ends_before_init_is_freed(const struct facts *facts)
{
    const struct record *totals = facts->boot->first[TOTALS];
    return !frees_late(facts->boot, FREED_INIT) && (totals->init != 0 || !GIVEN(totals, init));
}

/* x86-64 frees up to two gaps in its image, last of all. Before it named them, it called them
 * "unused kernel" too. */
static bool ends_before_gaps_are_freed(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    const struct kernel *kernel = facts->kernel;
    if (!frees_late(boot, FREED_INIT) || boot->first[INIT_RUNS] ||
        count_late_frees(boot, FREEING, "/datagap") != 0)
        return false;
    if (count_late_frees(boot, FREEING, "initmem") != 0 &&
        (boot->first[SEALING_IMAGE] || count_late_frees(boot, FREEING, "decrypted") != 0 ||
         frees_late(boot, FREED_IMAGE_GAP)))
        return true;
    bool has_gaps = kernel->arch == ARCH_X86_64 &&
                    (boot->first[SEALING_IMAGE] || kernel->version >= LINUX(4, 6));
    return has_gaps && count_late_frees(boot, FREEING, "unusedkernel") < PARTS_OF_AN_X86_IMAGE;
}

/* What x86-64 seals is its code, its read-only data, and the gaps after each. */
static bool lacks_gap_line(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    const struct record *sealed = boot->first[SEALING_IMAGE];
    if (!sealed || facts->kernel->state != TOTALS_SOUND || !boot->first[INIT_RUNS] ||
        count_late_frees(boot, FREEING, "initmem") == 0)
        return false;
    uint64_t bytes = times(boot->first[TOTALS]->code, KIB);
    for (EACH_RECORD(record, boot))
        bytes = plus(bytes, what_is_freed(record) == FREED_IMAGE_GAP ? record->size : 0);
    return sealed->size > plus(bytes, MOST_PADDING_IN_IMAGE);
}

static bool lacks_initrd_line(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    bool has_initrd =
        boot->first[UNPACKS_INITRD] || bytes_of_owner(facts->owners, OWNER_INITRD) != 0;
    return has_initrd && frees_late(boot, FREED_INIT) && !frees_late(boot, FREED_INITRD) &&
           !boot->first[KEEPS_INITRD];
}

/* A BIOS keeps the top of the first 640 KiB for itself, so RAM there is a sign of EFI too. */
static bool may_have_x86_efi(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    bool has_no_bios = facts->kernel->version >= LINUX(3, 0) &&
                       ranges_bytes(&boot->firmware_ram, END_OF_LOW_RAM - 1, END_OF_LOW_RAM) != 0;
    return is_x86(facts->kernel) && (boot->first[HAS_EFI] || has_no_bios);
}

static bool frees_efi_silently(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    return may_have_x86_efi(facts) && !facts->kernel->counts_late && !frees_late(boot, FREED_EFI) &&
           count_late_frees(boot, LATE_FREE, "efi") == 0;
}

static bool lacks_efi_line(const struct facts *facts)
{
    return is_x86(facts->kernel) && facts->boot->first[HAS_EFI] &&
           facts->kernel->version >= LINUX(7, 0) && !frees_late(facts->boot, FREED_EFI);
}

static bool shows_bounce_buffers(const struct boot *boot)
{
    for (EACH_RECORD(record, boot))
        if (kind_of(record) == NAMED_RANGE && record->shape->owner == OWNER_BOUNCE_BUFFERS)
            return true;
    return boot->first[BOUNCE_KEPT] || boot->first[BOUNCE_FREED] ||
           count_late_frees(boot, LATE_FREE, "swiotlb") != 0;
}

/* The rule for their size holds only where there is room, and a wrong owner may have taken that. */
static bool may_free_bounce_buffers(const struct facts *facts)
{
    const struct kernel *kernel = facts->kernel;
    bool may_be_hidden = kernel->has_64_bits && kernel->version < FIRST_TO_LOG_BOUNCE_FREE &&
                         !facts->holdings->complete;
    return starts_with_bounce_buffers(facts->boot, kernel) && !shows_bounce_buffers(facts->boot) &&
           (may_be_hidden || bytes_of_owner(facts->owners, OWNER_BOUNCE_BUFFERS) != 0);
}

static bool frees_unknown_bounce_buffers(const struct facts *facts)
{
    return facts->boot->first[BOUNCE_FREED] &&
           bytes_of_owner(facts->owners, OWNER_BOUNCE_BUFFERS) == 0;
}

/* Without its map, an x86 log may also have lost the lines that tell of EFI or an IOMMU. One that
 * starts its CPUs with no sign of their kind may be of powerpc. */
static bool lost_its_start(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    bool frees_like_x86 = frees_late(boot, FREED_ALTERNATIVES) ||
                          frees_late(boot, FREED_IMAGE_GAP) ||
                          count_late_frees(boot, FREEING, "decrypted") != 0;
    bool is_unknown =
        facts->kernel->arch == ARCH_OTHER_64 && boot->first[CPUS_UP] && !boot->first[VERSION];
    return (frees_like_x86 || is_unknown) && !boot->first[FIRMWARE_RAM] &&
           !facts->kernel->counts_late && !boot->first[MEMBLOCK_REQUEST];
}

/* These kernels count CMA as reserved, and only their first lines tell how much there is. */
static bool lost_its_cma_lines(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    return !boot->first[VERSION] && !facts->kernel->cma_is_apart &&
           has_trait(boot->first[TOTALS], TOTAL_IS_RAM) && !facts->holdings->complete;
}

static bool frees_guest_patch_area(const struct facts *facts)
{
    return is_powerpc(facts->kernel) && facts->kernel->version < LINUX(5, 4);
}

static bool may_keep_cma(const struct facts *facts)
{
    const struct boot *boot = facts->boot;
    if (boot->first[CMA_NOT_LENT])
        return false;
    for (EACH_EARLY_RECORD(record, boot))
        if (has_trait(record, MAYBE_NOT_LENT))
            return true;
    bool may_be_cut = facts->holdings->excess != 0 && !facts->kernel->cma_is_apart &&
                      bytes_of_owner(facts->owners, OWNER_CMA) != 0;
    return boot->first[CMA_FAILED] || facts->holdings->cma_is_unsure || may_be_cut;
}

bool is_cma_surely_lent(const struct facts *facts)
{
    return !facts->boot->first[CMA_NOT_LENT] && !may_keep_cma(facts);
}

static bool trims_huge_pages(const struct facts *facts)
{
    for (EACH_RECORD(record, facts->boot))
        if (kind_of(record) == HUGE_PAGES && record->count != 0)
            return facts->boot->first[TRIMS_HUGE_PAGES] != NULL;
    return false;
}

static bool has_splash_screen(const struct facts *facts)
{
    return facts->boot->first[SPLASH_SCREEN] != NULL;
}

static bool changes_zones(const struct facts *facts)
{
    return has_late(facts->boot, ZONELIST_PAGES, NULL);
}

static const struct doubt doubts[] = {
    {has_damaged_totals, "the Memory: line is damaged",
     "The Memory: line is cut short, or its figures contradict each other. All that it does not "
     "call available is taken as reserved, which can be too much."},
    {frees_too_much, "too much is freed",
     "The lines after Memory: free more than it counts as reserved, so they are left out. One may "
     "be damaged, or from another boot."},
    {has_late_damage, "a later line is unreadable",
     "A line after Memory: is damaged or was dropped, and may have freed memory."},
    {ends_before_init_is_freed, "the log ends early",
     "The log is truncated: it ends before \"Freeing unused kernel memory\", so what is freed from "
     "there on is missing from MemTotal."},
    {ends_before_gaps_are_freed, "the log ends early",
     "The log is truncated: it ends before \"Freeing unused kernel image (rodata/data gap)\", so "
     "what is freed from there on is missing from MemTotal."},
    {lacks_gap_line, "no line frees a gap",
     "The kernel seals more of its image than the sections and the freed gaps add up to, so a "
     "\"Freeing\" line may be missing."},
    {lacks_initrd_line, "no line frees the initrd",
     "No line frees the initrd. Unless the kernel kept it, MemTotal is higher by its size."},
    {frees_efi_silently, "EFI memory is freed unlogged",
     "On x86 with EFI, this kernel frees the firmware's boot services after the Memory: line, and "
     "does not say how much. It is often 10 to 100 MiB, and is part of what is not explained."},
    {lacks_efi_line, "no line frees EFI memory",
     "No line frees the EFI boot services. Unless the kernel kept them, MemTotal is higher by "
     "their size."},
    {may_free_bounce_buffers, "bounce buffers may be freed",
     "No line says that the bounce buffers were kept. Where an IOMMU makes them needless, kernels "
     "before 5.15 free them unlogged, and MemTotal is higher by their size."},
    {frees_unknown_bounce_buffers, "bounce buffers are freed",
     "The kernel freed its bounce buffers, and no line gives their size."},
    {lost_its_start, "the log lacks its start",
     "The log lacks the lines that would show whether EFI boot services or bounce buffers are "
     "freed unlogged, as some kernels of this age can do."},
    {lost_its_cma_lines, "the log lacks its start",
     "The log lacks the lines that would show CMA areas, which this kernel counts as reserved and "
     "then lends unlogged."},
    {frees_guest_patch_area, "1 MiB is freed unlogged",
     "Before 5.4, powerpc kernels that can run under KVM free up to 1 MiB of their image "
     "unlogged."},
    {may_keep_cma, "CMA may not be lent",
     "This kernel may keep some of its CMA areas from the page allocator, so none is counted as "
     "freed. Each that it does lend adds to MemTotal."},
    {trims_huge_pages, "descriptors are freed unlogged",
     "With hugetlb_free_vmemmap, most page descriptors of huge pages are freed unlogged."},
    {has_splash_screen, "a splash screen may be freed",
     "The boot loader's splash screen is usually freed unlogged, once the display driver runs."},
    {changes_zones, "memory was hot-plugged",
     "The zone lists were built again after the Memory: line, as when memory is hot-plugged. "
     "MemTotal is given for the boot without it."},
};

/* Any of the others can be the case with no line left to show it. */
static const struct doubt filtered = {
    NULL, "the log may be filtered",
    "The log lacks lines that every boot prints, so it may also lack some that free memory."};

/* A whole log of bootmem shows every reservation. Old kernels do not say that they run init. */
bool may_be_filtered(const struct boot *boot, const struct kernel *kernel)
{
    if (boot->first[ORDINARY_LINE] || boot->first[BOOTMEM_NODE])
        return false;
    return !boot->first[VERSION] ||
           (kernel->version >= FIRST_TO_LOG_INIT && !boot->first[INIT_RUNS]);
}

doubt_list list_doubts(const struct facts *facts)
{
    doubt_list found = {0};
    for (size_t i = 0; i < LENGTH(doubts); i++)
        if (doubts[i].applies(facts))
            PUSH(found, doubts[i]);
    if (found.count == 0 && may_be_filtered(facts->boot, facts->kernel))
        PUSH(found, filtered);
    return found;
}

static bool is_never_freed(const struct facts *facts, enum owner owner)
{
    const struct boot *boot = facts->boot;
    switch (owner) {
    case OWNER_HASH_TABLES:
    case OWNER_PER_CPU:
    case OWNER_PAGE_TABLES:
    case OWNER_CRASH_KERNEL:
    case OWNER_NODE_DATA:
    case OWNER_NO_MAP:
    case OWNER_LOG_BUFFER:
    case OWNER_HYPERVISOR:
    case OWNER_MMU_HASH_TABLE:
    case OWNER_CARVE_OUT:
        return true;
    case OWNER_PAGE_DESCRIPTORS:
        return !boot->first[TRIMS_HUGE_PAGES];
    case OWNER_BOUNCE_BUFFERS:
        return !is_powerpc(facts->kernel) && !boot->first[BOUNCE_FREED] &&
               (boot->first[BOUNCE_KEPT] || facts->kernel->arch == ARCH_ARM64);
    default:
        return false;
    }
}

/* A rule may claim too much: a descriptor can be an eighth smaller than we take it, and a page far
 * larger, unless the totals are too odd for that. */
static int64_t least_bytes(const struct facts *facts, const struct row *row)
{
    const struct kernel *kernel = facts->kernel;
    if (row->basis == LOGGED)
        return row->bytes;
    int64_t larger_page = 4 * (int64_t)facts->boot->page_size;
    bool knows_page_size =
        kernel->total % larger_page != 0 || kernel->reserved % larger_page != 0 || is_x86(kernel);
    return knows_page_size ? row->bytes - row->bytes / 8 : 0;
}

int64_t most_memtotal(const struct facts *facts, int64_t least)
{
    const struct record *totals = facts->boot->first[TOTALS];
    if (facts->kernel->state == TOTALS_TOO_LOW || changes_zones(facts))
        return UNKNOWN;
    /* Of the image, only the code is never freed. Old lines may count the init sections in it. */
    uint64_t init = has_trait(totals, TOTAL_IS_RAM) ? 0 : lower(totals->init, totals->code);
    uint64_t image = (uint64_t)bytes_of_owner(facts->owners, OWNER_KERNEL_IMAGE);
    int64_t kept = amount(lower(image, times(totals->code - init, KIB)));
    for (size_t i = 0; i < facts->owners.count; i++)
        if (is_never_freed(facts, facts->owners.items[i].owner))
            add_amount(&kept, (uint64_t)least_bytes(facts, &facts->owners.items[i]));
    int64_t most =
        facts->kernel->total - amount(round_down((uint64_t)kept, facts->boot->page_size));
    return most > least ? most : least;
}
