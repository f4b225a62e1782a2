/* Compressed files, as logrotate leaves them. */
#ifndef EXPLAIN_UNPACK_H
#define EXPLAIN_UNPACK_H

#include "base/support.h"

/* Replaces a compressed text by what it holds, and leaves any other. Gives an empty label, or what
 * is wrong. */
struct label unpack(struct bph_text *text, size_t limit_mib);

#endif
