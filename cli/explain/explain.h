/* bootproof explain: says where a real boot's RAM went. */
#ifndef EXPLAIN_EXPLAIN_H
#define EXPLAIN_EXPLAIN_H

/* argv[0] is the word "explain". Gives the exit status. */
int explain_main(int argc, char **argv);

#endif
