#include "subjects/library/library.h"

BP_HARNESS(bph_library_memblock)
