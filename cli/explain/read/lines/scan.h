/* Finds the shapes in a log. */
#ifndef EXPLAIN_SCAN_H
#define EXPLAIN_SCAN_H

#include "record.h"

/* Takes a file's bytes as they were saved. It changes them, and the records point into them.
 * They come oldest first, whichever way the file has them. */
record_list read_records(struct bph_text *text);

#endif
