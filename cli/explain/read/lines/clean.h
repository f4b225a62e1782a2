/* Undoes what terminals and mail did to a log. */
#ifndef EXPLAIN_CLEAN_H
#define EXPLAIN_CLEAN_H

#include "text.h"

/* Leaves a NUL-terminated text with the line numbers of the file. */
void clean_log(struct bph_text *text);

#endif
