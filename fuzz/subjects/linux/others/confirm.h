#ifndef BOOTPROOF_LINUX_CONFIRM_H
#define BOOTPROOF_LINUX_CONFIRM_H

#include "shim/services.h"

static inline void report(const char *name, bool is_present)
{
    printf("%s %s\n", name, is_present ? "present" : "absent");
}

#endif
