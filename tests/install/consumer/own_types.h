/* As a project with no standard headers has them: its uint64_t is not the compiler's, it has no
 * limits, and memmove is a macro. */
typedef unsigned char uint8_t;
typedef unsigned int uint32_t;
typedef int int32_t;
typedef unsigned long long uint64_t;
typedef long long int64_t;
typedef __SIZE_TYPE__ size_t;
typedef _Bool bool;
enum {
    false,
    true
};
#define NULL ((void *)0)
#define memmove(to, from, size) __builtin_memmove(to, from, size)
