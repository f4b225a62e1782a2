/* The pictures on the page. */
#ifndef EXPLAIN_CHARTS_H
#define EXPLAIN_CHARTS_H

#include "table.h"

void print_waterfall(FILE *out, entry_list entries);
void print_address_map(FILE *out, const struct report *report);

#endif
