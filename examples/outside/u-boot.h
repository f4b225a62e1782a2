#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>
typedef unsigned long phys_addr_t, phys_size_t, efi_uintn_t, efi_status_t;
#define __KERNEL__
#define __weak __attribute__((weak))
#define __maybe_unused
#define IS_ENABLED(option) 1
#define CONFIG_IS_ENABLED(option) 0
#define CONFIG_LMB_MAX_REGIONS 512
#define min(a, b) ((a) < (b) ? (a) : (b))
#define debug(...)
/* For its set-up from a board and from UEFI, which is never called. */
struct bd_info {
    struct {
        ulong start, size;
    } bi_dram[1];
};
struct efi_mem_desc {
    ulong type, physical_start, num_pages;
};
struct board {
    struct bd_info *bd;
    ulong flags, mon_len;
};
#define DECLARE_GLOBAL_DATA_PTR struct board *gd
enum {
    CONFIG_NR_DRAM_BANKS,
    EFI_CONVENTIONAL_MEMORY,
    EFI_PAGE_SIZE,
    EFI_SUCCESS,
    GD_FLG_SKIP_RELOC,
    _start
};
