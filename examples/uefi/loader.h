/* What the loader's files share. */
#ifndef LOADER_H
#define LOADER_H

#include "kernel.h"

#define MOST_RANGES 512U

/* What the next stage gets. */
struct hand_off {
    struct bp_map_header header;
    struct bp_range ranges[MOST_RANGES];
};

/* machine.c */
void interrupts_off(void);
uint64_t stack_pointer(void);
/* Calls keep for each table that the processor is using: page tables, the GDT and the IDT. */
void each_live_table(void (*keep)(uint64_t base, uint64_t size));
/* Makes the processor read its page tables afresh, and write to pages that they call read-only. */
void reload_paging(void);

/* next_stage.c */
_Noreturn void next_stage(const struct hand_off *hand_off, size_t size, uint64_t free_pages);

#endif
