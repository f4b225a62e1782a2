/* The calls that a boot made to memblock: those in its log, and those that its dumps imply. */
#ifndef EXPLAIN_CALLS_H
#define EXPLAIN_CALLS_H

#include "replay/holdings.h"

enum call_kind {
    CALL_ADD,
    CALL_REMOVE,
    CALL_RESERVE,
    CALL_FREE,
    CALL_ALLOCATE,
};

struct call {
    enum call_kind kind;
    int32_t nid; /* of an add, like flags */
    uint32_t flags;
    uint64_t base; /* for an allocation, the kernel's answer; empty if it gave none */
    uint64_t end;
    const struct record *record; /* NULL if the call is only implied */
};

typedef LIST(struct call) call_list;

/* Also fills the holdings, which do not depend on our predictions. */
call_list list_memblock_calls(const struct boot *boot, struct holdings *holdings);

#endif
