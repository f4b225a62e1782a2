/* A copy of all an allocator's bytes, made part by part. */
#ifndef BOOTPROOF_SUBJECTS_LIBRARY_SNAPSHOT_H
#define BOOTPROOF_SUBJECTS_LIBRARY_SNAPSHOT_H

#include <stdbool.h>
#include <stddef.h>

#define BPH_SNAPSHOT_ROOM 0x10000U

struct bph_snapshot {
    size_t size;
    bool takes;   /* or compares */
    bool is_same; /* false also once there is no more room */
    char bytes[BPH_SNAPSHOT_ROOM];
};

void bph_snapshot_begin(struct bph_snapshot *snapshot, bool takes);
void bph_snapshot_part(struct bph_snapshot *snapshot, const void *part, size_t size);

#endif
