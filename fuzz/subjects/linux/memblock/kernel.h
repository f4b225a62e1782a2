/* Linux's own interface to memblock, from the tree under test. */
#ifndef BOOTPROOF_LINUX_KERNEL_H
#define BOOTPROOF_LINUX_KERNEL_H

#include "shim.h"

#include <linux/memblock.h>

/* NOLINTNEXTLINE(readability-redundant-declaration): the kernel declares it only in a function. */
extern struct memblock_type physmem;

/* Gives memblock.c's variables the values that they had when the program started. */
void linux_reset_variables(void);

#endif
