/* Those whom a line can name as holding memory. */
#ifndef EXPLAIN_OWNER_H
#define EXPLAIN_OWNER_H

enum owner {
    OWNER_OTHER,   /* a caller that we have no name for */
    OWNER_UNNAMED, /* a range that no logged call reserved */
    OWNER_FIRMWARE,
    OWNER_KERNEL_IMAGE,
    OWNER_PAGE_DESCRIPTORS,
    OWNER_HASH_TABLES,
    OWNER_PER_CPU,
    OWNER_PAGE_TABLES,
    OWNER_CRASH_KERNEL,
    OWNER_BOUNCE_BUFFERS,
    OWNER_INITRD,
    OWNER_IMAGE_OR_INITRD,
    OWNER_CMA,
    OWNER_DEVICE_TREE,
    OWNER_NODE_DATA,
    OWNER_FIRST_MIB,
    OWNER_NO_MAP,
    OWNER_LOG_BUFFER,
    OWNER_HUGE_PAGES,
    OWNER_HYPERVISOR,
    OWNER_DEBUGGING,
    OWNER_EFI,
    OWNER_MMU_HASH_TABLE,
    OWNER_ALLOCATOR,
    OWNER_ROUNDING,
    /* Why the kernel never manages some RAM. Where two cut off the same, the later one has it. */
    OWNER_USER_MAP, /* one of the next two */
    OWNER_MEMMAP_OPTION,
    OWNER_MEM_OPTION,
    OWNER_MTRR,
    OWNER_NO_PAE,
    OWNER_NO_HIGHMEM,
    OWNER_BELOW_KERNEL,
    OWNER_OUT_OF_REACH,
    OWNER_CARVE_OUT, /* more often reserved */
    OWNER_UNMANAGED,
    /* Outside the RAM that the kernel is given. */
    OWNER_GPU,
    OWNER_ACPI,
    OWNER_BIOS,
    OWNER_UNMAPPED,
    OWNER_COUNT,
    FIRST_LIMIT = OWNER_USER_MAP,
    LAST_LIMIT = OWNER_CARVE_OUT,
};

#endif
