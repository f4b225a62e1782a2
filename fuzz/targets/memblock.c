#include "own.h"

BP_HARNESS(bph_own_memblock)
