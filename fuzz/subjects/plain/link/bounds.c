/* Marks one end of an allocator's variables: see statics.h. Compile it with no sanitizer, once as
 * it is and once with -DLAST. */
#include <stdint.h>

#ifdef LAST
#define BOUNDS bph_last_bounds
#else
#define BOUNDS bph_first_bounds
#endif

static uint64_t set = 1;
static uint64_t zeroed;
static _Thread_local uint64_t threads_set = 1;
static _Thread_local uint64_t threads_zeroed;

void BOUNDS(uint64_t *bounds[4]);

void BOUNDS(uint64_t *bounds[4])
{
    bounds[0] = &set;
    bounds[1] = &zeroed;
    bounds[2] = &threads_set;
    bounds[3] = &threads_zeroed;
}
