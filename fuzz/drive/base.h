/* BOOTPROOF_BASE names the replay program of an earlier version of the subject. What fails there
 * too is not new. */
#ifndef BOOTPROOF_DRIVE_BASE_H
#define BOOTPROOF_DRIVE_BASE_H

#include "trace/step.h"

/* False if there is no base. */
bool bph_base_fails(const struct bph_trace *trace);

#endif
