/* The lines of a log that say something about memory, as records. */
#ifndef EXPLAIN_RECORD_H
#define EXPLAIN_RECORD_H

#include "base/support.h"
#include "owner.h"

enum kind {
    /* Lines that help to read the others. */
    VERSION,
    PANIC,        /* with a size, if a request failed */
    REAL_TOTAL,   /* MemTotal, as /proc/meminfo has it */
    MOVABLE_NODE, /* the kernel parameter */
    COMMAND_LINE,
    RAM_LIMIT, /* which may be above all RAM */
    CPU_COUNT,
    CPU_LIST,
    SLAB_UP, /* also counts the CPUs */
    CPUS_UP,
    SEALING_IMAGE, /* x86-64 goes on to free the gaps in its image */
    INIT_RUNS,
    ORDINARY_LINE, /* that all boots print, and no search for memory lines finds */
    LOOKALIKE,     /* holds the shape of another kind, and means something else */
    LOST_LINES,
    DAMAGED, /* begins like a shape that matters, and does not go on like it */

    /* Signs of what kind of machine it is. */
    ON_ARM,
    ON_ARM64,
    ON_RISCV,
    ON_POWERPC,
    ON_PPC64,
    ON_S390,
    ON_LOONGARCH,
    HAS_32_BITS,
    HAS_64_BITS,
    HAS_EFI,
    HOSTED_MMU, /* powerpc under a hypervisor, which holds the hash table */
    RADIX_MMU,
    HASH_MASK,

    /* Signs of what the kernel does with its memory. */
    UNPACKS_INITRD,
    KEEPS_INITRD,
    BOUNCE_SLOTS,
    BOUNCE_KEPT,
    BOUNCE_FREED,
    CMA_NOT_LENT,
    CMA_FAILED,
    SHADOW_BY_8,
    SHADOW_BY_16,
    MAPS_BLOCKS,
    SIZES_LOG,
    LOG_MOVED,
    TRIMS_HUGE_PAGES,
    SPLASH_SCREEN,

    /* What lies outside the RAM that the kernel is given. */
    FIRMWARE_AREA,
    ACPI_AREA,
    DEVICE_SPACE,
    GPU_AREA,
    GPU_MEMORY, /* of a card, or taken from RAM */
    GPU_HAS_OWN_CHIPS,
    GPU_SHARES_RAM,

    /* Memory lines. A log needs at least one. */
    FIRMWARE_RAM,
    DROPPED_RAM, /* with a range, a size, a limit, or none */
    NODE_RANGE,
    HIGH_MEMORY,
    BANK_TOTAL,
    TOTALS, /* the Memory: line */
    FREEING,
    LATE_FREE,
    ZONELIST_PAGES,
    ZONE_DESCRIPTORS,
    ZONE_PAGES,
    LOG_TEXT,
    LOG_WHOLE, /* the text and its records */
    NAMED_RANGE,
    NAMED_SIZE,
    PER_CPU_UNIT,
    HASH_TABLE,
    HUGE_PAGES,
    OUT_OF_MEMORY,

    MEMBLOCK_ADD,
    MEMBLOCK_REMOVE,
    MEMBLOCK_RESERVE,
    MEMBLOCK_FREE,
    MEMBLOCK_REQUEST,
    MEMORY_COUNT,
    MEMORY_ROW,
    RESERVED_COUNT,
    RESERVED_ROW,

    BOOTMEM_NODE,
    BOOTMEM_FREE,
    BOOTMEM_RESERVE,
    BOOTMEM_REQUEST,
    BOOTMEM_RELEASE,

    KIND_COUNT,
    ANY_BOOT = KIND_COUNT, /* for a rule that needs no sign */
    FIRST_MEMORY_KIND = FIRMWARE_RAM,
};

/* What sets a shape apart from others of its kind. */
enum trait {
    END_IS_LAST_BYTE = 1 << 0,
    SIZE_IN_KIB = 1 << 1,
    SIZE_IN_MIB = 1 << 2,
    SIZE_IN_GIB = 1 << 3,
    SIZE_IN_PAGES = 1 << 4,
    BASE_IN_MIB = 1 << 5,
    RANGE_IN_PAGES = 1 << 6,
    FROM_IS_HARD = 1 << 7, /* and the current limit does not lower a stated one */
    NODE_IS_EXACT = 1 << 8,
    TOTAL_IS_RAM = 1 << 9, /* older kernels count holes in the second figure, or repeat the first */
    E820 = 1 << 10,
    ONLY_IF_EARLY = 1 << 11, /* later, the page allocator serves it */
    ONLY_ON_X86 = 1 << 12,
    AFTER_HANDOVER = 1 << 13, /* the page allocator has its memory by then */
    CLIPPED = 1 << 14,
    MAYBE_NOT_LENT = 1 << 15, /* of CMA */
    OF_HIGH_MEMORY = 1 << 16,
    SIZE_IS_LIMIT = 1 << 17,
    IS_PARAMETER = 1 << 18, /* of the kernel, and not the end of a module's */
};

struct shape {
    const char *pattern; /* see pattern.h */
    enum kind kind;
    unsigned traits;
    enum owner owner;
};

/* A pattern's captures add to the fields of their names. Once a boot is opened, a range is always
 * the bytes [base, end), and a size is in bytes. */
struct record {
    const struct shape *shape;
    struct bph_span text;
    uint32_t line;
    uint16_t given;      /* see GIVEN */
    uint8_t base_digits; /* as printed */
    uint8_t end_digits : 7;
    uint8_t is_cut : 1; /* by a pager, after all that we need of it */
    union {
        struct {
            uint64_t base, end, size, nid, flags, count, map;
        };
        struct {
            uint64_t from, limit, size_, nid_, align, order, pages; /* size and nid as above */
        };
        struct {
            uint64_t available, total, reserved, cma, code, data, init, absent, high; /* in KiB */
        };
    };
};

#define FIELD_BIT(offset) (1U << (((offset)) - offsetof(struct record, base)) / sizeof(uint64_t))
#define GIVEN(found, field) (((found)->given & FIELD_BIT(offsetof(struct record, field))) != 0)

typedef LIST(struct record) record_list;

static inline enum kind kind_of(const struct record *record)
{
    return record->shape->kind;
}

/* Whether it has any of these. */
static inline bool has_trait(const struct record *record, unsigned traits)
{
    return (record->shape->traits & traits) != 0;
}

#endif
