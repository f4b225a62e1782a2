#include "owners.h"

#define LIMIT_COLOUR "#b3261e"

static const struct {
    const char *name;
    const char *colour;
    const char *advice;
} owners[OWNER_COUNT] = {
    [OWNER_OTHER] = {"other", "#8d96a7", NULL},
    [OWNER_UNNAMED] = {"unnamed ranges", "#5f6878", NULL},
    [OWNER_FIRMWARE] = {"firmware areas", "#8c6d31",
                        "only by changing the device tree or firmware"},
    [OWNER_KERNEL_IMAGE] = {"kernel image", "#2563c9",
                            "a fixed cost, but for a smaller kernel build"},
    [OWNER_PAGE_DESCRIPTORS] = {"page descriptors", "#e8821e", "a fixed cost for each page of RAM"},
    [OWNER_HASH_TABLES] = {"hash tables", "#8e55c7",
                           "dhash_entries= and ihash_entries= shrink them"},
    [OWNER_PER_CPU] = {"per-CPU areas", "#d6478e", "nr_cpus= drops those of absent CPUs"},
    [OWNER_PAGE_TABLES] = {"page tables", "#c9b022", "a fixed cost of mapping the RAM"},
    [OWNER_CRASH_KERNEL] = {"crash kernel", "#7a2e3b",
                            "lower crashkernel=, or drop it and lose kdump"},
    [OWNER_BOUNCE_BUFFERS] = {"bounce buffers", "#11998e",
                              "swiotlb= shrinks them; 32-bit DMA needs some"},
    [OWNER_INITRD] = {"initrd", "#58b4e8", "no need: it is freed once it is unpacked"},
    [OWNER_IMAGE_OR_INITRD] = {"kernel image or initrd", "#3f8bd9", NULL},
    [OWNER_CMA] = {"CMA", "#86b83a", "cma= sets it; once lent, it is in MemTotal"},
    [OWNER_DEVICE_TREE] = {"device tree", "#b9805a", "a fixed cost"},
    [OWNER_NODE_DATA] = {"node data", "#f08f84", "a fixed cost"},
    [OWNER_FIRST_MIB] = {"first MiB (BIOS)", "#8c6d31", "a fixed cost"},
    [OWNER_NO_MAP] = {"no-map areas", "#4b3f72", "only by changing the device tree or firmware"},
    [OWNER_LOG_BUFFER] = {"log buffer", "#5d8a8f", "lower log_buf_len="},
    [OWNER_HUGE_PAGES] = {"huge pages", "#1f6f43", "lower hugepages=; they do count in MemTotal"},
    [OWNER_HYPERVISOR] = {"hypervisor", "#c2503c", "drop kvm-arm.mode=protected"},
    [OWNER_DEBUGGING] = {"memory debugging", "#b8a1e3", "use a kernel without KASAN and the like"},
    [OWNER_EFI] = {"EFI boot services", "#c98f6b", "no need: they are freed during the boot"},
    [OWNER_MMU_HASH_TABLE] = {"MMU hash table", "#9a8a1c",
                              "a fixed cost, unless the CPU has a radix MMU"},
    [OWNER_ALLOCATOR] = {"allocator's records", "#a35d00", "a fixed cost"},
    [OWNER_ROUNDING] = {"rounding to pages", "#b4bbc7", "a fixed cost"},
    [OWNER_USER_MAP] = {"user-defined map", LIMIT_COLOUR,
                        "look for mem= or memmap= in /proc/cmdline"},
    [OWNER_MEMMAP_OPTION] = {"memmap=", LIMIT_COLOUR,
                             "drop it, unless that RAM is faulty or in use"},
    [OWNER_MEM_OPTION] = {"mem=", LIMIT_COLOUR, "raise or drop it, unless a device uses the rest"},
    [OWNER_MTRR] = {"not covered by MTRRs", LIMIT_COLOUR,
                    "update the firmware, or change its memory remapping"},
    [OWNER_NO_PAE] = {"no PAE", LIMIT_COLOUR, "use a 64-bit kernel, or one with PAE (LPAE on arm)"},
    [OWNER_NO_HIGHMEM] = {"no HIGHMEM", LIMIT_COLOUR,
                          "use a 64-bit kernel, or one with CONFIG_HIGHMEM"},
    [OWNER_BELOW_KERNEL] = {"below the kernel", LIMIT_COLOUR,
                            "load the kernel lower, unless firmware lies there"},
    [OWNER_OUT_OF_REACH] = {"past the address limit", LIMIT_COLOUR,
                            "use a kernel and CPU with wider addresses"},
    [OWNER_CARVE_OUT] = {"vendor's carve-outs", "#e0a030",
                         "shrink that in the device tree or the board's code"},
    [OWNER_UNMANAGED] = {"no cause is logged", LIMIT_COLOUR, NULL},
    [OWNER_GPU] = {"GPU memory", "#c2185b", "lower the UMA or DVMT size in the firmware's set-up"},
    [OWNER_ACPI] = {"ACPI areas", "#6d4c41", "a fixed cost of the firmware"},
    [OWNER_BIOS] = {"other reserved ranges", "#a1887f",
                    "a fixed cost, unless a firmware setting frees it"},
    [OWNER_UNMAPPED] = {"not shown by the log", "#b3261e",
                        "look for a GPU or remapping setting in firmware"},
};

static const char *const causes[OWNER_COUNT] = {
    [OWNER_USER_MAP] = "the command line changes the firmware's map",
    [OWNER_MEMMAP_OPTION] = "the command line has memmap=",
    [OWNER_MTRR] = "the firmware's MTRRs do not cover it",
    [OWNER_NO_PAE] = "a 32-bit kernel without PAE reaches only the first 4 GiB",
    [OWNER_NO_HIGHMEM] = "this 32-bit kernel lacks CONFIG_HIGHMEM",
    [OWNER_BELOW_KERNEL] = "it lies below the address at which the kernel is loaded",
    [OWNER_OUT_OF_REACH] = "it lies past the addresses that the kernel can map",
    [OWNER_CARVE_OUT] = "the vendor sets it aside for video and graphics (ION or the like)",
    [OWNER_UNMANAGED] = "Linux never manages it, for a reason that no line gives",
    [OWNER_UNMAPPED] = "the firmware or boot loader does not pass it to Linux",
};

const char *owner_cause(enum owner owner)
{
    return causes[owner];
}

const char *owner_name(enum owner owner)
{
    return owners[owner].name;
}

const char *owner_colour(enum owner owner)
{
    return owners[owner].colour;
}

const char *owner_advice(enum owner owner)
{
    return owners[owner].advice;
}

/* Parts of function names and labels. The first that matches wins. */
static const struct {
    const char *part;
    enum owner owner;
} callers[] = {
    {"system_hash", OWNER_HASH_TABLES},
    {"kasan", OWNER_DEBUGGING},
    {"kfence", OWNER_DEBUGGING},
    {"kmsan", OWNER_DEBUGGING},
    {"page_ext", OWNER_DEBUGGING},
    {"stack_depot", OWNER_DEBUGGING},
    {"pcpu", OWNER_PER_CPU},
    {"per_cpu", OWNER_PER_CPU},
    {"percpu", OWNER_PER_CPU},
    {"paca", OWNER_PER_CPU},
    {"alloc_stack", OWNER_PER_CPU},
    {"sparse_", OWNER_PAGE_DESCRIPTORS},
    {"memmap", OWNER_PAGE_DESCRIPTORS},
    {"mem_map", OWNER_PAGE_DESCRIPTORS},
    {"usemap", OWNER_PAGE_DESCRIPTORS},
    {"free_area_init", OWNER_PAGE_DESCRIPTORS},
    {"earlyonly_bootmem", OWNER_PAGE_DESCRIPTORS},
    {"memblocks_present", OWNER_PAGE_DESCRIPTORS},
    {"pgtable", OWNER_PAGE_TABLES},
    {"page_table", OWNER_PAGE_TABLES},
    {"alloc_low_page", OWNER_PAGE_TABLES},
    {"spp_getpage", OWNER_PAGE_TABLES},
    {"early_alloc", OWNER_PAGE_TABLES},
    {"_pte", OWNER_PAGE_TABLES},
    {"_pmd", OWNER_PAGE_TABLES},
    {"_pud", OWNER_PAGE_TABLES},
    {"_p4d", OWNER_PAGE_TABLES},
    {"_pgd", OWNER_PAGE_TABLES},
    {"crash", OWNER_CRASH_KERNEL},
    {"fadump", OWNER_CRASH_KERNEL},
    {"swiotlb", OWNER_BOUNCE_BUFFERS},
    {"initrd", OWNER_INITRD},
    {"ramdisk", OWNER_INITRD},
    {"cma_", OWNER_CMA},
    {"dma_contiguous", OWNER_CMA},
    {"huge_page", OWNER_HUGE_PAGES},
    {"hyp_reserve", OWNER_HYPERVISOR},
    {"log_buf", OWNER_LOG_BUFFER},
    {"node_data", OWNER_NODE_DATA},
    {"numa_", OWNER_NODE_DATA},
    {"real_mode", OWNER_FIRST_MIB},
    {"double_array", OWNER_ALLOCATOR},
    {"textdatabss", OWNER_KERNEL_IMAGE},
    {"reserved_mem", OWNER_FIRMWARE},
    {"dt_reserve_memory", OWNER_FIRMWARE},
    {"acpi_reserve", OWNER_FIRMWARE},
    {"efi_reserve_boot", OWNER_EFI},
    {"htab_init", OWNER_MMU_HASH_TABLE},
    {"hash__early_init", OWNER_MMU_HASH_TABLE},
    {"efi_", OWNER_FIRMWARE},
    {"bios", OWNER_FIRMWARE},
    {"smp_scan_config", OWNER_FIRMWARE},
    {"dt_alloc_memory", OWNER_DEVICE_TREE},
    {"dt_memblock", OWNER_DEVICE_TREE},
    {"device_tree", OWNER_DEVICE_TREE},
    {"fdt", OWNER_DEVICE_TREE},
};

enum owner owner_of_caller(struct bph_span caller)
{
    for (size_t i = 0; i < LENGTH(callers); i++)
        if (mentions(caller, callers[i].part))
            return callers[i].owner;
    return OWNER_OTHER;
}
