/* A move makes one step or a few. */
#ifndef BOOTPROOF_GENERATE_MOVES_H
#define BOOTPROOF_GENERATE_MOVES_H

#include "generate/bytes.h"

void bph_allow_moves(struct bph_decoder *decoder, uint64_t allowed);
void bph_open(struct bph_decoder *decoder, unsigned choice);
void bph_move(struct bph_decoder *decoder, unsigned choice);
void bph_close(struct bph_decoder *decoder);

#endif
