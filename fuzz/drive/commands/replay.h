#ifndef BOOTPROOF_DRIVE_COMMANDS_REPLAY_H
#define BOOTPROOF_DRIVE_COMMANDS_REPLAY_H

#include "options.h"

int bph_replay(const struct bph_options *options);

#endif
