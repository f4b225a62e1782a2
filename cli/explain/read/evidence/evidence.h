/* What other files say about the machine that wrote a log.
 *
 * Each reader takes a file as it was saved, and may change its bytes. It gives an empty label, or
 * what is wrong with the file. */
#ifndef EXPLAIN_EVIDENCE_H
#define EXPLAIN_EVIDENCE_H

#include "base/ranges.h"

/* MemTotal as a program printed it. */
struct stated_total {
    uint64_t tenths; /* of the unit; 0 if there is none */
    uint64_t step;   /* what the last digit counts, in tenths */
    uint64_t unit;   /* in bytes; 0 if the output does not say */
};

/* The same in bytes, or all UNKNOWN. */
struct real_total {
    int64_t bytes;
    int64_t least; /* that would be printed so */
    int64_t most;
};

enum listed {
    /* In RAM. */
    LISTED_RAM,
    LISTED_RESERVED,
    LISTED_IMAGE,
    LISTED_CRASH_KERNEL,
    LISTED_NO_MAP,
    /* Outside it, but for what arm64 lists as firmware's. */
    LISTED_FIRMWARE,
    LISTED_ACPI,
    LISTED_GPU,
    LISTED_DEVICE,
};

struct listing {
    const char *name;
    struct ranges ranges; /* tagged by enum listed */
    bool may_be_reserved; /* debugfs does not say whether it lists memory or what is reserved */
};

/* Starts zeroed. */
struct evidence {
    struct stated_total memtotal;
    uint64_t installed; /* bytes; 0 if not known */
    LIST(struct listing) listings;
};

void evidence_destroy(struct evidence *evidence);

/* /proc/meminfo, or the output of free. */
struct label read_meminfo(struct evidence *evidence, struct bph_text *text);
struct label read_dmidecode(struct evidence *evidence, struct bph_text *text);
struct label read_iomem(struct evidence *evidence, struct bph_text *text);
struct label read_memblock_list(struct evidence *evidence, struct bph_text *text);

/* A size such as 16G, 16 GB or 1.5TiB, in the binary units that RAM is sold in. 0 if it is none. */
uint64_t parse_ram_size(const char *text);

/* Where the unit is not stated, it is the one that comes nearest to the expected bytes. */
struct real_total resolve_total(struct stated_total stated, int64_t expected);

#endif
