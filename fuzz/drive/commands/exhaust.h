#ifndef BOOTPROOF_DRIVE_COMMANDS_EXHAUST_H
#define BOOTPROOF_DRIVE_COMMANDS_EXHAUST_H

#include "options.h"

int bph_exhaust(const struct bph_options *options);

#endif
