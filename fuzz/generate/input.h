/* Fuzzer inputs: bytes that decode to steps, which are run as they are decoded.
 *
 * This is a stored format: what this folder makes of a byte string must never change. A new move
 * or weight needs a new version. An input may start with BPH_INPUT_MARK and its version. Without
 * the mark it is version 1, 2 for a subject that uses what version 1 cannot reach, or 4 for a plain
 * subject. */
#ifndef BOOTPROOF_INPUT_H
#define BOOTPROOF_INPUT_H

#include "check/run.h"

#define BPH_INPUT_MARK "\211BPI"
#define BPH_INPUT_MARK_SIZE (sizeof BPH_INPUT_MARK - 1)

enum bph_kind {
    BPH_INPUT,
    BPH_NEWER_INPUT,
    BPH_TRACE,      /* text that has a trace's first word */
    BPH_OTHER_TEXT, /* which a person may have meant as a trace */
};

/* Fuzz targets pass over all but BPH_INPUT, so no input that they store is taken for text. */
enum bph_kind bph_kind_of(const uint8_t *data, size_t size);
bool bph_has_input_mark(const uint8_t *data, size_t size);

/* Makes an input one of the latest version, if there is room for the mark. Gives its size. */
size_t bph_mark_as_latest(uint8_t *data, size_t size, size_t room);

/* Leaves the steps in bph_progress->decoded, each before it is run. */
enum bph_outcome bph_run_input(const struct bph_target *target, const uint8_t *data, size_t size,
                               FILE *log);

/* Writes an input that starts with a trace's calls, as many as fit. Gives false if some do not. */
bool bph_input_write(FILE *out, const struct bph_trace *trace, bool is_for_later_subject);

#endif
