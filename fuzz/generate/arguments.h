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
enum bp_set bph_choose_set(struct bph_decoder *decoder);
/* Names a node one time in so many, and flags half as often. */
void bph_choose_tags(struct bph_decoder *decoder, struct bp_call *call, unsigned one_in);
void bph_choose_range(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_request(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_repeat(struct bph_decoder *decoder, struct bph_step *step);

#endif
