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
    /* Outside the RAM that the kernel is given. */
    OWNER_GPU,
    OWNER_ACPI,
    OWNER_BIOS,
    OWNER_UNMAPPED,
    OWNER_COUNT,
};

#endif
