/* bootproof explain: says where a real boot's RAM went. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

/* argv[0] is the word "explain". Root is put before the paths of the running machine's files, so it is
 * empty but in tests. Gives the exit status. */
int explain_main(int argc, char **argv, const char *root);

#endif
