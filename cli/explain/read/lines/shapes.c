/* The first shape that matches wins. A pattern begins with three characters that stand for
 * themselves, and is sought at the start of each word, so that no prefix
 * (a time, a host, a priority) needs a rule of its own. */
#include "shapes.h"

#define RANGE "[<base>-<end>]"
#define MEM_RANGE "[mem <base>-<end>]"
#define EVENT RANGE "{ nid=<#nid>}{ flags=<flags>}{ flags <flags>}<caller>"
#define REQUEST ": <#size> bytes align=<align>{ nid=<#nid>} from=<from> max_addr=<limit><caller>"
#define ROW "[<_>] " RANGE ", <_> bytes{ on node <#nid>}{ flags: <flags>}"
#define TABLE " hash table entries: <#_> (order{:} <#order>, <#size> bytes{, <text>)}{)}"
#define BOOTMEM_RANGE " nid=<#nid> start=<base> end=<end>"
#define BOOTMEM_ALLOC                                                                              \
    " nid=<#nid> size=<size> [<#pages> pages] align=<align> goal=<from> limit=<limit>"
#define TWO_FIGURES "Memory: <#available>k{B}/<#total>k{B} available"
#define AFTER_RESERVED "{, <#cma>k cma-reserved}{, <#_>k highmem}{)}"
#define THREE_SECTIONS " (<#code>k{ kernel} code, <#data>k data, <#init>k init" AFTER_RESERVED
#define HUGE_POOL(unit)                                                                            \
    "HugeTLB{:} registered <#size>{.<#_>} " unit "{i}B page size, pre-allocated <#count> pages"

/* clang-format off */
const struct shape shapes[] = {
    {"Linux version <text>", VERSION, 0, 0},
    {"Preparing to boot Linux", VERSION, 0, 0}, /* from the firmware stage: no banner */
    {"Kernel panic - not syncing: <text>: Failed to allocate <#size> bytes", PANIC, 0, 0},
    {"Kernel panic{ - not syncing}: <text>", PANIC, 0, 0},
    {"MemTotal: <#size> k", REAL_TOTAL, SIZE_IN_KIB, 0},
    {"Node <#_> MemTotal:", LOOKALIKE, 0, 0},
    {"movable_node", MOVABLE_NODE, 0, 0},
    {"nr_cpu_ids:<#count>", CPU_COUNT, 0, 0},
    {"CPUs=<#count>, Nodes=", SLAB_UP, 0, 0},
    {"pcpu-alloc: [<#_>]<text>", CPU_LIST, 0, 0},
    {"smp: Brought up", CPUS_UP, 0, 0},
    {"Write protecting the kernel read-only data", SEALING_IMAGE, 0, 0},
    {"as init process", INIT_RUNS, 0, 0},
    {"printk messages dropped", LOST_LINES, 0, 0},

    /* What RAM there is. */
    {"BIOS-e820: " MEM_RANGE " usable", FIRMWARE_RAM, E820 | END_IS_LAST_BYTE, 0},
    {"BIOS-e820: " MEM_RANGE " System RAM", FIRMWARE_RAM, E820 | END_IS_LAST_BYTE, 0},
    {"BIOS-e801: " MEM_RANGE " usable", FIRMWARE_RAM, E820 | END_IS_LAST_BYTE, 0},
    {"Xen: " MEM_RANGE " usable", FIRMWARE_RAM, E820 | END_IS_LAST_BYTE, 0},
    {"BIOS-e820: <base>-<end> (usable)", FIRMWARE_RAM, E820, 0},
    {"Xen: <base>-<end> (usable)", FIRMWARE_RAM, E820, 0},
    {"memory: <size> @ <base> (usable{ after init})", FIRMWARE_RAM, 0, 0},
    {"Ignoring memory range <base>-<end>", DROPPED_RAM, 0, 0},
    {"Ignoring memory block <base>-<end>", DROPPED_RAM, 0, 0},
    {"Ignoring RAM at <base>-<end>", DROPPED_RAM, 0, 0},
    {"Truncating RAM at <base>-<end> to", DROPPED_RAM, END_IS_LAST_BYTE, 0},
    {"node <#nid>: " MEM_RANGE, NODE_RANGE, END_IS_LAST_BYTE, 0},
    {"HighMem " MEM_RANGE, HIGH_MEMORY, END_IS_LAST_BYTE, 0},

    /* Totals, and what is given back. */
    {TWO_FIGURES " (<#code>k kernel code, <#data>k rwdata, <#code>k rodata, <#init>k init,"
     " <#data>k bss, <#reserved>k reserved" AFTER_RESERVED, TOTALS, TOTAL_IS_RAM, 0},
    {TWO_FIGURES "{ (<#code>k kernel code}{ (<#code>k code}{, <#absent>k absent}"
     ", <#reserved>k reserved{, <#data>k data}{, <#data>k bss}{, <#init>k init}" AFTER_RESERVED, TOTALS, 0, 0},
    {TWO_FIGURES THREE_SECTIONS, TOTALS, 0, 0},
    {"Memory: <#available>k{B} available" THREE_SECTIONS, TOTALS, 0, 0},
    {"Memory: <#_>MB <text>= <#size>MB total", BANK_TOTAL, SIZE_IN_MIB, 0},
    {"Memory: <#size>MB total", BANK_TOTAL, SIZE_IN_MIB, 0},
    {"Memory: <#_>k/<#_>k available", DAMAGED, 0, 0},
    {"Freeing <text>: <#size>k", FREEING, SIZE_IN_KIB, 0},
    {"memblock_free_late: " EVENT, LATE_FREE, END_IS_LAST_BYTE, 0},
    {"__memblock_free_late: " EVENT, LATE_FREE, END_IS_LAST_BYTE, 0},
    {"Total pages: <#size>", ZONELIST_PAGES, 0, 0},

    /* Lines of an ordinary boot that name an owner. */
    {"RAMDISK: " MEM_RANGE, NAMED_RANGE, END_IS_LAST_BYTE, OWNER_INITRD},
    {"RAMDISK: <base>-<end>", NAMED_RANGE, 0, OWNER_INITRD},
    {"NODE_DATA{(<#_>) allocated} " MEM_RANGE, NAMED_RANGE, END_IS_LAST_BYTE, OWNER_NODE_DATA},
    {"NODE_DATA " RANGE, NAMED_RANGE, END_IS_LAST_BYTE, OWNER_NODE_DATA},
    {"software IO TLB{: mapped} " MEM_RANGE, NAMED_RANGE, 0, OWNER_BOUNCE_BUFFERS},
    {"software IO TLB at phys <base>-<end>", NAMED_RANGE, 0, OWNER_BOUNCE_BUFFERS},
    {"Placing software IO TLB between <base>-<end>", NAMED_RANGE, 0, OWNER_BOUNCE_BUFFERS},
    {"cma: {CMA: }Reserved <#size> MiB at <base>", NAMED_RANGE, SIZE_IN_MIB, OWNER_CMA},
    {"created CMA memory pool at <base>, size <#size> MiB", NAMED_RANGE, SIZE_IN_MIB, OWNER_CMA},
    {"created DMA memory pool at <base>, size <#size> MiB", NAMED_RANGE, SIZE_IN_MIB, OWNER_FIRMWARE},
    {"reserved mem: <base>..<end> (<#_> KiB) map reusable", NAMED_RANGE, END_IS_LAST_BYTE, OWNER_CMA},
    {"reserved mem: <base>..<end> (<#_> KiB) nomap", NAMED_RANGE, END_IS_LAST_BYTE, OWNER_NO_MAP},
    {"reserved mem: <base>..<end> (<#_> KiB) map", NAMED_RANGE, END_IS_LAST_BYTE, OWNER_FIRMWARE},
    {"crashkernel{ low memory} reserved: <base>-<end>", NAMED_RANGE, 0, OWNER_CRASH_KERNEL},
    {"Reserving <#size>MB of{ low} memory at <#base>MB for crashkernel", NAMED_RANGE,
     SIZE_IN_MIB | BASE_IN_MIB, OWNER_CRASH_KERNEL},
    {"Reserving <#size>KB of memory at <base> for elfcorehdr", NAMED_RANGE, SIZE_IN_KIB,
     OWNER_CRASH_KERNEL},
    {"kvm [<#_>]: Reserved <#size> MiB at <base>", NAMED_RANGE, SIZE_IN_MIB, OWNER_HYPERVISOR},
    {"table memory at " MEM_RANGE, NAMED_RANGE, END_IS_LAST_BYTE, OWNER_FIRMWARE},
    {"Reserving ESRT space from <base> to <end>", NAMED_RANGE, 0, OWNER_FIRMWARE},
    {"BRK [<base>, <end>] PGTABLE", NAMED_RANGE, END_IS_LAST_BYTE, OWNER_PAGE_TABLES},
    {"doubled to <#_> at " RANGE, NAMED_RANGE, END_IS_LAST_BYTE, OWNER_ALLOCATOR},
    {"zone: <#size> pages used for memmap", NAMED_SIZE, SIZE_IN_PAGES, OWNER_PAGE_DESCRIPTORS},
    {"Initial ramdisk at: <_> (<#size> bytes)", NAMED_SIZE, 0, OWNER_INITRD},
    {"init : <_>-<_> (<#size> kB)", NAMED_SIZE, SIZE_IN_KIB, OWNER_KERNEL_IMAGE},
    {"text : <_>-<_> (<#size> kB)", NAMED_SIZE, SIZE_IN_KIB, OWNER_KERNEL_IMAGE},
    {"data : <_>-<_> (<#size> kB)", NAMED_SIZE, SIZE_IN_KIB, OWNER_KERNEL_IMAGE},
    {"bss : <_>-<_> (<#size> kB)", NAMED_SIZE, SIZE_IN_KIB, OWNER_KERNEL_IMAGE},
    {"log_buf_len: <#size>", NAMED_SIZE, 0, OWNER_LOG_BUFFER},
    {"allocated <#size> bytes of page_ext", NAMED_SIZE, ONLY_IF_EARLY, OWNER_DEBUGGING},
    {"kfence: initialized - using <#size> bytes", NAMED_SIZE, 0, OWNER_DEBUGGING},
    {HUGE_POOL("G"), HUGE_PAGES, SIZE_IN_GIB, 0},
    {HUGE_POOL("M"), HUGE_PAGES, SIZE_IN_MIB, 0},
    {"Embedded <#pages> pages/cpu{ @<text> s}{ s}<#size> r<#size> d<#size>", PER_CPU_UNIT, 0, 0},
    {"pcpu-alloc: s<#size> r<#size> d<#size>", PER_CPU_UNIT, 0, 0},
    /* Other hash tables come from the page allocator, even where they precede the Memory: line. */
    {"Dentry{-} cache" TABLE, HASH_TABLE, 0, 0},
    {"Inode{-} cache" TABLE, HASH_TABLE, 0, 0},
    {"PID hash table entries: <#_> (order: <#_>, <#size> bytes", HASH_TABLE, 0, 0},

    /* memblock=debug */
    {"memblock_reserve: " EVENT, MEMBLOCK_RESERVE, END_IS_LAST_BYTE, 0},
    {"__memblock_reserve: " EVENT, MEMBLOCK_RESERVE, END_IS_LAST_BYTE, 0},
    {"memblock_x86_reserve_range: " EVENT, MEMBLOCK_RESERVE, END_IS_LAST_BYTE, 0},
    {"memblock_alloc_try_nid{_raw}{_nopanic}" REQUEST, MEMBLOCK_REQUEST, 0, 0},
    {"memblock_virt_alloc_try_nid{_raw}{_nopanic}" REQUEST, MEMBLOCK_REQUEST, 0, 0},
    {"memblock_alloc_exact_nid_raw" REQUEST, MEMBLOCK_REQUEST, NODE_IS_EXACT, 0},
    {"memblock_phys_alloc_range" REQUEST, MEMBLOCK_REQUEST, FROM_IS_HARD, 0},
    {"memblock_{phys_}{x86_}free{_range}: " EVENT, MEMBLOCK_FREE, END_IS_LAST_BYTE, 0},
    {"__memblock_free_early: " EVENT, MEMBLOCK_FREE, END_IS_LAST_BYTE, 0},
    {"memblock_add{_node}: " EVENT, MEMBLOCK_ADD, END_IS_LAST_BYTE, 0},
    {"memblock_remove: " EVENT, MEMBLOCK_REMOVE, END_IS_LAST_BYTE, 0},
    {"memblock_{phys_}{reserve}{free}{add}{remove}: [", DAMAGED, 0, 0},
    {"__memblock_{reserve}{free_early}{free_late}: [", DAMAGED, 0, 0},
    {"memblock_{phys_}{virt_}alloc_{try_nid}{exact_nid}{range}{_raw}{_nopanic}: <#_>", DAMAGED, 0, 0},
    {"memory.cnt = <count>", MEMORY_COUNT, 0, 0},
    {"reserved.cnt = <count>", RESERVED_COUNT, 0, 0},
    {"memory" ROW, MEMORY_ROW, END_IS_LAST_BYTE, 0},
    {"reserved" ROW, RESERVED_ROW, END_IS_LAST_BYTE, 0},

    /* bootmem_debug. A mark_bootmem_node line only announces the __free or __reserve after it. */
    {"bootmem::init_bootmem_core nid=<#nid> start=<base> map=<map> end=<end>", BOOTMEM_NODE,
     RANGE_IN_PAGES, 0},
    {"bootmem::__free" BOOTMEM_RANGE, BOOTMEM_FREE, RANGE_IN_PAGES, 0},
    {"bootmem::__reserve" BOOTMEM_RANGE "{ flags=<flags>}", BOOTMEM_RESERVE, RANGE_IN_PAGES, 0},
    {"bootmem::alloc_bootmem_{core}{bdata}" BOOTMEM_ALLOC, BOOTMEM_REQUEST, 0, 0},
    {"bootmem::free_all_bootmem_core nid=<#nid>{ released=<count>}", BOOTMEM_RELEASE, 0, 0},
    {"bootmem::{__free}{__reserve}{alloc_bootmem_core}{alloc_bootmem_bdata} nid", DAMAGED, 0, 0},
    {"bootmem alloc of <#size> bytes failed", OUT_OF_MEMORY, 0, 0},
};
/* clang-format on */

const size_t shape_count = LENGTH(shapes);
