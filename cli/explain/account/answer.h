/* The largest loss in a sentence, and whether each large row can be had back. */
#ifndef EXPLAIN_ANSWER_H
#define EXPLAIN_ANSWER_H

#include "report.h"

void write_answer(struct report *report);
void write_advice(struct report *report);

#endif
