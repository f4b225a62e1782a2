/* The parts of the input decoder. See input.h before changing any. */
#ifndef BOOTPROOF_DECODER_H
#define BOOTPROOF_DECODER_H

#include "run.h"

struct bph_decoder {
    const uint8_t *data;
    size_t size;
    size_t offset;
    uint64_t random; /* while not 0, bytes come from this generator and not from data */
    struct bph_run *run;
    const struct bph_checker *view; /* whose edges the arguments are chosen by */
    uint64_t page;                  /* a page, or a granule if that is larger */
    uint64_t arena;                 /* new memory lies in the 512 pages from here */
    uint64_t last_address;
    uint64_t last_size;
    struct bp_region last_block;
    uint64_t calls_left;
    uint8_t moves[256]; /* each allowed move, as often as its weight */
    unsigned move_count;
};

/* input.c. Past the end of the input, each byte is 0. */
unsigned bph_next_byte(struct bph_decoder *decoder);
/* Runs a step as it is, unless it is too costly. */
void bph_emit_exactly(struct bph_decoder *decoder, const struct bph_step *step,
                      struct bph_limits limits);

/* choose.c: arguments near the edges that exist. */
struct bp_region bph_choose_region(struct bph_decoder *decoder, const struct bpm_ranges *set);
uint64_t bph_choose_address(struct bph_decoder *decoder);
uint64_t bph_choose_size(struct bph_decoder *decoder);
uint64_t bph_choose_align(struct bph_decoder *decoder);
int32_t bph_choose_nid(struct bph_decoder *decoder);
uint32_t bph_choose_flags(struct bph_decoder *decoder);
void bph_choose_range(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_request(struct bph_decoder *decoder, struct bp_call *call);
void bph_choose_repeat(struct bph_decoder *decoder, struct bph_step *step);

/* fit.c: bends a step to what the subject takes, and runs it. */
bool bph_can(const struct bph_decoder *decoder, unsigned op);
void bph_emit(struct bph_decoder *decoder, struct bph_step step);

/* moves.c. A move makes one step or a few. */
void bph_allow_moves(struct bph_decoder *decoder, uint64_t allowed);
void bph_open(struct bph_decoder *decoder, unsigned choice);
void bph_move(struct bph_decoder *decoder, unsigned choice);
void bph_release_all(struct bph_decoder *decoder);

#endif
