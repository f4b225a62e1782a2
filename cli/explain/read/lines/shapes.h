/* Every message that explain reads. */
#ifndef EXPLAIN_SHAPES_H
#define EXPLAIN_SHAPES_H

#include "record.h"

#define MOST_SHAPES 512

extern const struct shape shapes[];
extern const size_t shape_count;

#endif
