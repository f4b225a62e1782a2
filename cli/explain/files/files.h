/* Reads the files that the user names, and writes ours without harm to theirs.
 *
 * Each function gives an empty label, or what went wrong. */
#ifndef EXPLAIN_FILES_H
#define EXPLAIN_FILES_H

#include "base/support.h"

#define LARGEST_FILE_MIB 1024

/* "-" is standard input. It is unpacked if it is compressed. After a failure there is no text. */
struct label read_input(const char *path, struct bph_text *text);

bool is_same_file(const char *output, const char *other);

/* Refuses a file that has something in it, unless it begins with this mark of our output. */
struct label check_output(const char *path, const char *mark, const char *what);

/* If it fails, an old file stays as it was, and no new one is left. */
struct label write_output(const char *path, const char *bytes, size_t size);

#endif
