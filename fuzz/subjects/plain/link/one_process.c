#include <stdlib.h>

/* A fuzzing service watches and minimises by itself, so the harness must not fork to do so. */
__attribute__((constructor)) static void stay_in_one_process(void)
{
    setenv("BOOTPROOF_SHRINK", "0", 0);
}
