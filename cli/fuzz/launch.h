/* bootproof fuzz is a Python program, in this folder. */
#ifndef BOOTPROOF_FUZZ_LAUNCH_H
#define BOOTPROOF_FUZZ_LAUNCH_H

/* argv[0] is the program and argv[1] the word fuzz. Returns only if it cannot be started. */
int fuzz_launch(int argc, char **argv);

#endif
