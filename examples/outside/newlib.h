#include <unistd.h>
#define _sbrk_r(size) sbrk(size)
#define DEFINE_MALLOC
#define DEFINE_FREE
#define DEFINE_CALLOC
#define DEFINE_REALLOC
#define DEFINE_MEMALIGN
#define DEFINE_MALLOC_USABLE_SIZE
