/* Shows the faults of Octeon's allocator by direct calls, with no harness and no model. */
#include "confirm.h"

#include <asm/octeon/cvmx-bootmem.h>

#define PAGE 0x1000U

static _Alignas(PAGE) char ram[4 * PAGE];

static uint64_t start_afresh(void)
{
    static struct cvmx_bootmem_desc descriptor;
    descriptor = (struct cvmx_bootmem_desc){.major_version = CVMX_BOOTMEM_DESC_MAJ_VER};
    cvmx_bootmem_init(&descriptor);
    __cvmx_bootmem_phy_free((uintptr_t)ram, sizeof ram, 0);
    return (uintptr_t)ram;
}

int main(void)
{
    start_afresh();
    report("size-wraps", cvmx_bootmem_phy_alloc(UINT64_MAX, 0, 0, 0, 0) >= 0);

    start_afresh();
    report("min-wraps", cvmx_bootmem_phy_alloc(16, UINT64_MAX - 0xff, UINT64_MAX, PAGE, 0) >= 0);

    uint64_t base = start_afresh();
    bool is_refused = cvmx_bootmem_phy_alloc(16, base + 16, base + 64, PAGE, 0) < 0;
    report("refusal-splits", is_refused && cvmx_bootmem_phy_alloc(sizeof ram, 0, 0, 0, 0) < 0);
    return 0;
}
