#include "kernel.h"

#include "freeing.h"

#include <stdlib.h>

/* Without high memory, a kernel of 32 bits manages less than this. */
#define MOST_LOW_MEMORY (UINT64_C(3) * GIB)

/* Of the Memory: line. */
#define FIRST_WITH_CMA_FIGURE LINUX(3, 19)
#define FIRST_TO_COUNT_LATE LINUX(6, 11)

static int64_t from_kib(uint64_t kib)
{
    return amount(times(kib, KIB));
}

/* Only x86-64 has done so. */
static bool counts_absent_pages(const struct boot *boot)
{
    return boot->first[TOTALS] && GIVEN(boot->first[TOTALS], absent);
}

bool shows_32_bits(const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    return boot->first[HAS_32_BITS] || boot->first[HIGH_MEMORY] || (totals && GIVEN(totals, high));
}

static bool has_64_bits(const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    if (shows_32_bits(boot))
        return false;
    return boot->first[HAS_64_BITS] || counts_absent_pages(boot) ||
           (totals && times(totals->total, KIB) > MOST_LOW_MEMORY);
}

static void identify_arch(struct kernel *kernel, const struct boot *boot)
{
    static const struct {
        enum kind sign;
        enum arch arch;
    } signs[] = {
        {ON_ARM64, ARCH_ARM64},   {ON_ARM, ARCH_ARM},
        {BANK_TOTAL, ARCH_ARM},   {ON_PPC64, ARCH_PPC64},
        {HOSTED_MMU, ARCH_PPC64}, {RADIX_MMU, ARCH_PPC64},
        {ON_S390, ARCH_S390},     {ON_LOONGARCH, ARCH_LOONGARCH},
    };
    const struct record *map = boot->first[FIRMWARE_RAM];
    bool wide = has_64_bits(boot);
    kernel->has_64_bits = wide;
    kernel->arch = wide ? ARCH_OTHER_64 : ARCH_OTHER_32;
    if ((map && has_trait(map, E820)) || counts_absent_pages(boot)) {
        kernel->arch = wide ? ARCH_X86_64 : ARCH_X86_32;
        return;
    }
    if (wide && boot->first[ON_RISCV])
        kernel->arch = ARCH_RISCV64;
    if (boot->first[ON_POWERPC])
        kernel->arch = wide ? ARCH_PPC64 : ARCH_PPC32;
    for (size_t i = LENGTH(signs); i-- > 0;) {
        if (boot->first[signs[i].sign]) {
            kernel->arch = signs[i].arch;
            kernel->has_64_bits = kernel->arch != ARCH_ARM;
        }
    }
}

static bool precedes(const struct record *record, const struct record *other)
{
    return record && other && record < other;
}

static void identify_version(struct kernel *kernel, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    kernel->counts_late = precedes(boot->first[CPUS_UP], totals) ||
                          precedes(boot->first[SLAB_UP], totals) || freed_early(boot) != 0;
    if (boot->first[VERSION]) {
        struct label text = quoted(boot->first[VERSION]->text);
        char *end;
        uint64_t major = lower(strtoull(text.text, &end, 10), 99);
        uint64_t minor = *end == '.' ? lower(strtoull(end + 1, NULL, 10), 99) : 0;
        kernel->version = (unsigned)LINUX(major, minor);
    } else if (kernel->counts_late) {
        kernel->version = FIRST_TO_COUNT_LATE;
    } else if (totals && GIVEN(totals, cma)) {
        kernel->version = FIRST_WITH_CMA_FIGURE;
    }
    kernel->counts_late |= kernel->version >= FIRST_TO_COUNT_LATE;
}

static int64_t logged_cma(const struct boot *boot)
{
    struct ranges areas = {0};
    for (EACH_EARLY_RECORD(record, boot))
        if (kind_of(record) == NAMED_RANGE && record->shape->owner == OWNER_CMA)
            ranges_set(&areas, (struct range){record->base, lower(record->end, RAM_TOP), 0});
    int64_t bytes = amount(ranges_bytes(&areas, 0, UINT64_MAX)) / KIB * KIB;
    ranges_destroy(&areas);
    return bytes;
}

/* A kernel that has more free than it thinks it has in all prints the difference without a sign. */
static bool has_wrapped(const struct record *totals)
{
    uint64_t deficit =
        totals->reserved <= UINT32_MAX ? (UINT64_C(1) << 32) - totals->reserved : -totals->reserved;
    return totals->reserved > totals->total && deficit <= totals->total;
}

static void read_wrapped_figures(struct kernel *kernel, const struct record *totals)
{
    kernel->state = TOTALS_TOO_LOW;
    kernel->reserved = 0;
    kernel->total = has_trait(totals, TOTAL_IS_RAM)
                        ? from_kib(plus(totals->total, (uint32_t)-totals->reserved))
                        : kernel->available;
}

/* The second figure of old kernels counts holes, or repeats the first. Some print no figure for
 * what is reserved, or always 0. */
static void read_old_figures(struct kernel *kernel, const struct boot *boot)
{
    const struct record *banks = boot->first[BANK_TOTAL];
    if (kernel->reserved == 0) {
        int64_t ram = banks ? amount(banks->size) : kernel->total;
        kernel->reserved = ram > kernel->available ? ram - kernel->available : 0;
    }
    kernel->total = kernel->available + kernel->reserved;
    if (kernel->reserved == 0)
        kernel->state = TOTALS_TOO_LOW;
}

/* "Available" lacks pages whose set-up is deferred, so it serves only where nothing else does. */
static void read_damaged_figures(struct kernel *kernel, const struct boot *boot)
{
    const struct ranges *ram = boot->node_ram.count ? &boot->node_ram : &boot->firmware_ram;
    int64_t mapped = amount(ranges_bytes(ram, 0, UINT64_MAX)) / KIB * KIB;
    bool counts_holes = kernel->version < FIRST_WITH_CMA_FIGURE && mapped < kernel->total;
    if (mapped >= kernel->available && (counts_holes || kernel->total < kernel->available))
        kernel->total = mapped;
    kernel->state = TOTALS_DAMAGED;
    kernel->available = amount(lower((uint64_t)kernel->available, (uint64_t)kernel->total));
    if (kernel->cma > kernel->total - kernel->available)
        kernel->cma = 0;
    kernel->reserved = kernel->total - kernel->available - kernel->cma;
}

/* A line that was cut off before its figure for CMA still leaves the room for it. */
static void read_cma(struct kernel *kernel, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    kernel->cma = from_kib(totals->cma);
    kernel->cma_is_apart = GIVEN(totals, cma);
    bool may_be_cut_off = has_trait(totals, CLIPPED) ? kernel->version >= FIRST_WITH_CMA_FIGURE
                                                     : has_trait(totals, TOTAL_IS_RAM);
    if (kernel->cma_is_apart || !may_be_cut_off)
        return;
    int64_t cma = logged_cma(boot);
    kernel->cma_is_apart = cma != 0 && cma <= kernel->total - kernel->reserved - kernel->available;
    kernel->cma = kernel->cma_is_apart ? cma : 0;
}

static void read_totals(struct kernel *kernel, const struct boot *boot)
{
    const struct record *totals = boot->first[TOTALS];
    kernel->state = TOTALS_SOUND;
    kernel->total = from_kib(totals->total - lower(totals->total, totals->absent));
    kernel->available = from_kib(totals->available);
    kernel->reserved = from_kib(totals->reserved);
    read_cma(kernel, boot);
    if (has_wrapped(totals))
        read_wrapped_figures(kernel, totals);
    else if (!has_trait(totals, TOTAL_IS_RAM | CLIPPED) && !GIVEN(totals, absent))
        read_old_figures(kernel, boot);
    if (has_trait(totals, CLIPPED) ||
        kernel->available + kernel->reserved + kernel->cma > kernel->total)
        read_damaged_figures(kernel, boot);
}

/* The page allocator serves huge pages up to its largest block. With 4 KiB pages that is 16 MiB at
 * most; kernels with larger pages raise it to hold their sizes under a GiB. */
static bool is_gigantic(uint64_t size, uint64_t page_size)
{
    return size >= GIB || (page_size == 4 * KIB && size > 16 * MIB);
}

static void count_huge_pages(struct kernel *kernel, const struct boot *boot)
{
    for (const struct record *record = boot->first[HUGE_PAGES];
         record && record < boot->records + boot->count; record++) {
        if (kind_of(record) == HUGE_PAGES && record->count != 0 &&
            is_gigantic(record->size, boot->page_size)) {
            add_amount(&kernel->huge_pages, times(record->size, record->count));
            kernel->huge_line = kernel->huge_line ? kernel->huge_line : record;
        }
    }
}

struct kernel identify_kernel(const struct boot *boot)
{
    struct kernel kernel = {0};
    identify_arch(&kernel, boot);
    identify_version(&kernel, boot);
    count_huge_pages(&kernel, boot);
    if (boot->first[TOTALS])
        read_totals(&kernel, boot);
    return kernel;
}

int64_t uncounted_huge_pages(const struct kernel *kernel, int64_t huge)
{
    int64_t in_use = kernel->total - kernel->reserved - kernel->cma - kernel->available;
    return in_use >= huge && (kernel->counts_late || huge > kernel->reserved) ? huge : 0;
}
