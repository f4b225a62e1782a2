/* Words for the library's numbers, and a map as text. None of it needs a C library. */
#ifndef BOOTPROOF_NAMES_H
#define BOOTPROOF_NAMES_H

#include "map.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The most bytes of a name and of a line, each with its final 0. */
#define BP_NAME_SIZE 20
#define BP_LINE_SIZE 112

#ifdef __FRAMAC__
#include "acsl/loader/names.h"
#endif

/* Such as "nomem", "used" and "acpi-nvs". A status that is not defined is "unknown", such a kind is
 * "not-ram", and such a tag is "". */
/*@ terminates \true;
    assigns \result \from status;
    ensures string: is_name(\result);
*/
const char *bp_status_name(enum bp_status status);

/*@ terminates \true;
    assigns \result \from kind;
    ensures string: is_name(\result);
*/
const char *bp_kind_name(uint32_t kind);

/*@ terminates \true;
    assigns \result \from tag;
    ensures string: is_name(\result);
*/
const char *bp_tag_name(uint32_t tag);

/* Writes a range as a string that ends with a newline, and gives its length. Its numbers are in
 * hex. BP_NO_TAG, BP_NO_NODE and flags of 0 are left out. */
/*@ requires \valid(line + (0 .. BP_LINE_SIZE - 1));
    terminates \true;
    assigns line[0 .. BP_LINE_SIZE - 1];
    ensures string: 0 < \result < BP_LINE_SIZE && line[\result - 1] == '\n' && line[\result] == 0;
*/
size_t bp_format_range(char line[BP_LINE_SIZE], struct bp_range range);

/* Calls output(line) for each range of a map. As a macro, it takes a function of any type. */
#define BP_DUMP_MAP(map, count, output)                                                            \
    do {                                                                                           \
        const struct bp_range *bp_next_ = (map);                                                   \
        uint64_t bp_left_ = (count);                                                               \
        char bp_line_[BP_LINE_SIZE];                                                               \
        for (; bp_left_ > 0; bp_left_--) {                                                         \
            bp_format_range(bp_line_, *bp_next_++);                                                \
            output(bp_line_);                                                                      \
        }                                                                                          \
    } while (0)

#ifdef __cplusplus
}
#endif

#endif
