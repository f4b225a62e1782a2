/* How many fully checked operations a second the harness makes, on random fuzzer inputs.
 * Build it, the harness, the model and the allocators with ASan and UBSan.
 * harness_bench.py runs it beside the same program of version 0.1.0. */
#include "../harness/random_input.h"
#include "generate/input.h"
#include "subjects/targets.h"

#include <inttypes.h>
#include <time.h>

#define INPUTS 2000U

int main(void)
{
    for (enum bph_allocator allocator = 0; allocator <= BPH_BOTH; allocator++) {
        struct bph_target target = bph_library_target(allocator);
        *bph_counts = (struct bph_counts){0};
        clock_t start = clock();
        for (uint64_t seed = 0; seed < INPUTS; seed++) {
            uint8_t input[256];
            fill_randomly(input, sizeof input, seed);
            if (bph_run_input(&target, input, sizeof input, NULL) != BPH_HELD) {
                bph_report(stderr, target.name, NULL);
                return 1;
            }
        }
        double rate = (double)bph_counts_total().made * CLOCKS_PER_SEC / (double)(clock() - start);
        printf("  %-9s %9.0f  (%" PRIu64 " operations)\n", target.name, rate,
               bph_counts_total().made);
    }
    return 0;
}
