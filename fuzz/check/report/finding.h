/* Ends a run with a finding, and prints it. */
#ifndef BOOTPROOF_CHECK_REPORT_FINDING_H
#define BOOTPROOF_CHECK_REPORT_FINDING_H

#include "picture.h"
#include "progress.h"

#include <setjmp.h>
#include <stdio.h>

/* Where bp_fail and bph_refuse go. */
extern jmp_buf bph_run_exit;

__attribute__((noreturn, format(printf, 1, 2))) void bph_refuse(const char *format, ...);

/* Ends the program with status 2, for a want of the machine's that no subject is to blame for. */
__attribute__((noreturn)) void bph_give_up(const char *cause);

/* For messages. Each result lasts for the next three calls. */
const char *bph_show_region(struct bp_region region);
const char *bph_show_answer(const struct bp_call *call, const struct bp_answer *answer);

const char *bph_failed_op_name(void);

/* Prints the finding in bph_progress. path may be NULL. */
void bph_report(FILE *out, const char *subject, const char *path);

#endif
