/* A sound heap that merges, and aborts at a second free. With no init it uses a static array, and
 * cannot be reset. -DBUGS='A|B' plants bugs. */
#include "list_heap.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifndef BUGS
#define BUGS 0
#endif

enum bug {
    BAD_MERGE = 1,
    WRAPS = 2,
    NARROW_REST = 4,
    SHORT_COPY = 8,
    NO_SECOND_LOOK = 16,
    SPINS = 32,
    MISCOUNTS = 64,
    WRAPS_IN_32_BITS = 128,
};

#define UNIT sizeof(struct header)

struct header {
    size_t size; /* with the header */
    size_t is_used;
};

static struct header own[1024];
static char *start, *end;
static size_t live;

static bool has(enum bug bug)
{
    return (BUGS)&bug;
}

void list_init(void *arena, size_t size)
{
    start = arena;
    end = start + size;
    *(struct header *)arena = (struct header){size, false};
}

static struct header *after(struct header *block)
{
    return (struct header *)((char *)block + block->size);
}

static void merge(struct header *block)
{
    while ((char *)after(block) < end && !after(block)->is_used)
        block->size += after(block)->size + (has(BAD_MERGE) ? UNIT : 0);
}

void *list_alloc(size_t size)
{
    if (!start)
        list_init(own, sizeof own);
    if (has(WRAPS_IN_32_BITS) ? (uint64_t)size >> 40 != 0 : size > SIZE_MAX - 2 * UNIT)
        return NULL;
    size = (size + 2 * UNIT - 1) / UNIT * UNIT;
    for (struct header *block = (struct header *)start; (char *)block < end; block = after(block)) {
        if (block->is_used)
            continue;
        merge(block);
        if (block->size < size)
            continue;
        size_t rest = block->size - size;
        *block = (struct header){size, true};
        if (rest)
            *after(block) = (struct header){has(NARROW_REST) ? (uint32_t)rest : rest, false};
        live++;
        return block + 1;
    }
    for (volatile size_t count = live; has(SPINS) && count > 2;)
        continue;
    return NULL;
}

void list_free(void *block)
{
    struct header *header = (struct header *)block - 1;
    if (!header->is_used && !has(NO_SECOND_LOOK))
        abort();
    header->is_used = !header->is_used;
    live -= !has(MISCOUNTS) || header->size != 4 * UNIT;
}

void *list_calloc(size_t count, size_t size)
{
    void *block = has(WRAPS) || !size || count <= SIZE_MAX / size ? list_alloc(count * size) : NULL;
    return block ? memset(block, 0, count * size) : NULL;
}

void *list_realloc(void *block, size_t size)
{
    void *moved = list_alloc(size);
    if (moved && block) {
        size_t held = ((struct header *)block - 1)->size - (has(SHORT_COPY) ? UNIT + 1 : UNIT);
        memcpy(moved, block, held < size ? held : size);
        list_free(block);
    }
    return moved;
}

size_t list_live_blocks(void)
{
    return live;
}
