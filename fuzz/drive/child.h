/* Runs work in a child process, so that a crash or a hang becomes a finding. */
#ifndef BOOTPROOF_DRIVE_CHILD_H
#define BOOTPROOF_DRIVE_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* Zeroed memory that later children share with their parent. */
void *bph_shared_memory(size_t size);

/* Gives this process, and the children that it starts from now on, a bph_progress and
 * bph_counts of their own. */
void bph_share_progress(void);

/* The processor time that one call may take: BOOTPROOF_HANG_MS, or 2000. */
unsigned bph_hang_ms(void);

uint64_t bph_now_ms(void);

/* As fork, but the child dies with its parent. A quiet child prints and counts nothing, and skips
 * the sanitizers' slow reports. */
pid_t bph_fork(bool quiet);

/* Waits for the child, and gives its exit status as a shell would. If it dies in a run, or stalls
 * there and is killed, *died_in_run is set, and bph_progress holds the finding. */
int bph_watch(pid_t child, unsigned hang_ms, bool *died_in_run);

#endif
