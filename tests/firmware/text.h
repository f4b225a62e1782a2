#ifndef BOOTPROOF_TESTS_FIRMWARE_TEXT_H
#define BOOTPROOF_TESTS_FIRMWARE_TEXT_H

#include <bootproof/map.h>

bool is_formatted_right(struct bp_range range);
bool is_named_right(uint32_t status);

#endif
