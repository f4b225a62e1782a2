/* Chooses arguments near the edges that exist. */
#ifndef BOOTPROOF_GENERATE_ARGUMENTS_H
#define BOOTPROOF_GENERATE_ARGUMENTS_H

#include "bytes.h"

struct bp_region bph_choose_region(struct bph_decoder *decoder, const struct bpm_ranges *set);
uint64_t bph_choose_address(struct bph_decoder *decoder);
uint64_t bph_choose_size(struct bph_decoder *decoder);
uint64_t bph_choose_align(struct bph_decoder *decoder);
int32_t bph_choose_nid(struct bph_decoder *decoder);
uint32_t bph_choose_flags(struct bph_decoder *decoder);
void bph_choose_range(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_request(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_repeat(struct bph_decoder *decoder, struct bph_step *step);

#endif
