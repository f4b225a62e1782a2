/* From the RAM that is fitted to the RAM that the kernel is given. */
#ifndef EXPLAIN_FIRMWARE_H
#define EXPLAIN_FIRMWARE_H

#include "account/owners/rows.h"
#include "read/kernel.h"

/* Bytes. installed - kept = the ledger's RAM. */
struct firmware {
    int64_t installed; /* UNKNOWN unless the user says */
    int64_t kept;      /* without that, only what the map shows */
    row_list rows;     /* which add up to kept */
};

/* Listed is tagged by enum listed. Installed is 0 if it is not known. */
struct firmware account_for_firmware(const struct boot *boot, const struct kernel *kernel,
                                     const struct ranges *listed, int64_t ram, int64_t installed);

#endif
