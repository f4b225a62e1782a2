#include "drive/commands/commands.h"
#include "explain/explain.h"
#include "fuzz/launch.h"
#include "subjects/targets.h"

#include <string.h>

int main(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : "";
    if (strcmp(first, "explain") == 0)
        return explain_main(argc - 1, argv + 1, "");
    if (strcmp(first, "fuzz") == 0)
        return fuzz_launch(argc, argv);
    if (strcmp(first, "--version") == 0) {
        puts("bootproof " BOOTPROOF_VERSION);
        return bph_finish_output("bootproof", BPH_EXIT_HELD);
    }
    struct bph_targets library = bph_targets_of(NULL);
    if (!bph_asks_for_help(first))
        return bph_command("bootproof", &library, argc, argv);
    printf("Usage: bootproof COMMAND ...\n\n"
           "  explain [LOG]             say where a real boot's RAM went\n"
           "  fuzz FILE... --alloc C    find the bugs of any allocator, or of Linux's\n"
           "%s\n"
           "Each command answers --help. bootproof --version prints the version.\n"
           "Exit status: 0 all holds, 1 a finding, 2 bad input or set-up.\n",
           bph_command_summary);
    return bph_finish_output("bootproof", BPH_EXIT_HELD);
}
