/* What exports.rs gives to C. */
#include <stddef.h>
#include <stdint.h>

void heap_reset(void);
void heap_give(uintptr_t base, size_t size);
uintptr_t heap_allocate(size_t size, size_t align);
void heap_deallocate(uintptr_t block, size_t size, size_t align);
