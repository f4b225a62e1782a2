/* Usage: explain_rooted FOLDER ARGUMENT...
 *
 * bootproof explain, with the running machine's files taken from a folder. */
#include "explain.h"

#include <linux/capability.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    /* So that a file's mode holds even where the tests run as root. */
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {{0}};
    if (argc < 2 || syscall(SYS_capset, &header, none) != 0)
        return 2;
    return explain_main(argc - 1, argv + 1, argv[1]);
}
