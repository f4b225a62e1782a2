/* What the reader should know besides the figures: why a boot died, and what its log lacks. */
#ifndef EXPLAIN_NOTES_H
#define EXPLAIN_NOTES_H

#include "report.h"

/* Fills in the death, the notes and the advice. */
void write_notes(struct report *report);

/* Adds what would mislead in a comparison. */
void note_comparison(struct report *report, const struct report *against);

#endif
