/* What surrounds a trace that was copied from a terminal, a mail or a page of Markdown. */
#ifndef BOOTPROOF_TRACE_PASTED_H
#define BOOTPROOF_TRACE_PASTED_H

#include "text.h"

/* Drops the escape codes that colour text, or clear the rest of its line. */
void bph_drop_colours(struct bph_text *text);

/* Drops the marks of quotation at the start of a line, and gives how many there were. */
size_t bph_unquote(struct bph_span *line);

/* Whether an unquoted line opens or closes a block of code. */
bool bph_is_fence(struct bph_span line);

#endif
