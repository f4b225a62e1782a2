/* The command without explain, for builds that Jansson is not made for: MSan and 32-bit. */
#include "drive/commands/commands.h"
#include "subjects/targets.h"

int main(int argc, char **argv)
{
    struct bph_targets library = bph_targets_of(NULL);
    return bph_command("replayer", &library, argc, argv);
}
