/* The running kernel's own log. */
#ifndef EXPLAIN_MACHINE_H
#define EXPLAIN_MACHINE_H

#include "base/support.h"

/* From the kernel's buffer or, if that is closed to us or has lost the boot, from the journal. Root
 * is put before /dev/kmsg. Gives an empty label, or why there is no log. */
struct label read_machine_log(const char *root, struct bph_text *text);

#endif
