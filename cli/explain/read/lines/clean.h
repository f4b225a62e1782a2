/* Undoes what terminals and mail did to a log. */
#ifndef EXPLAIN_CLEAN_H
#define EXPLAIN_CLEAN_H

#include "trace/text.h"

/* Leaves a NUL-terminated text with the line numbers of the file. */
void clean_log(struct bph_text *text);

/* The same, but a line may stand twice, as it can in a table. */
void clean_table(struct bph_text *text);

/* Stands for the end of a JSON string. */
#define END_OF_MESSAGE '\v'

#endif
