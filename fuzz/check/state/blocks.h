/* The live blocks. */
#ifndef BOOTPROOF_CHECK_STATE_BLOCKS_H
#define BOOTPROOF_CHECK_STATE_BLOCKS_H

#include "checker.h"

/* The block that a successful call has given. */
struct bph_block bph_new_block(const struct bph_checker *checker, const struct bp_call *call,
                               const struct bp_answer *answer);
void bph_remember_block(struct bph_checker *checker, const struct bph_block *block);

/* The block that starts there. One of which a part has gone counts as asked for as it now is. */
struct bph_block bph_block_at(const struct bph_checker *checker, uint64_t base);

static inline bool bph_is_live(const struct bph_block *block)
{
    return block->extent.base < block->extent.end;
}

#endif
