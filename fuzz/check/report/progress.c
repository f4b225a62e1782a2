#include "progress.h"

static struct bph_progress unwatched;
struct bph_progress *bph_progress = &unwatched;
