/* Compares names.h with what printf makes of the same range. */
#include "text.h"

#include <bootproof/names.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char *tag_word(uint32_t tag)
{
    static const char *const words[] = {[0x10] = "defective",
                                        [0x20] = "acpi-nvs",
                                        [0x30] = "persistent",
                                        [0x34] = "legacy-persistent",
                                        [0x36] = "firmware-code",
                                        [0x38] = "runtime-code",
                                        [0x3c] = "runtime-data",
                                        [0x40] = "firmware",
                                        [0x48] = "specific-purpose",
                                        [0x50] = "acpi-tables",
                                        [0x60] = "device-tree",
                                        [0x70] = "initrd",
                                        [0x80] = "loader",
                                        [0x90] = "boot-services",
                                        [0xff] = NULL};
    return tag > BP_LAST_OWN_TAG ? words[tag & 0xff] : NULL;
}

bool is_formatted_right(struct bp_range range)
{
    static const char *const kinds[] = {"not-ram", "free", "used", "used-if-ram"};
    char tag[32] = "";
    char node[32] = "";
    char flags[32] = "";
    char expected[256];
    char line[BP_LINE_SIZE];

    if (tag_word(range.tag))
        snprintf(tag, sizeof tag, " %s", tag_word(range.tag));
    else if (range.tag)
        snprintf(tag, sizeof tag, " tag=%#" PRIx32, range.tag);
    if (range.nid >= 0)
        snprintf(node, sizeof node, " node=0x%" PRIx32, (uint32_t)range.nid);
    if (range.flags)
        snprintf(flags, sizeof flags, " flags=%#" PRIx32, range.flags);
    snprintf(expected, sizeof expected, "%016" PRIx64 "-%016" PRIx64 " %s%s%s%s\n", range.base,
             range.end, kinds[range.kind < 4 ? range.kind : 0], tag, node, flags);
    memset(line, '?', sizeof line);
    return bp_format_range(line, range) == strlen(expected) && strcmp(line, expected) == 0;
}

bool is_named_right(uint32_t status)
{
    static const char *const words[] = {"ok",      "nomem",   "busy", "full",
                                        "invalid", "retired", "none"};
    return strcmp(bp_status_name((enum bp_status)status), status < 7 ? words[status] : "unknown") ==
           0;
}
