/* The command without explain, for builds that Jansson is not made for: MSan and 32-bit. */
#include "commands.h"

int main(int argc, char **argv)
{
    return bph_command("replayer", NULL, argc, argv);
}
