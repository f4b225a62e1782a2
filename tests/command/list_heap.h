#include <stddef.h>

void list_init(void *arena, size_t size);
void *list_alloc(size_t size);
void *list_calloc(size_t count, size_t size);
void *list_realloc(void *block, size_t size);
void list_free(void *block);
size_t list_live_blocks(void);
