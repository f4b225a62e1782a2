#define __LIBC_LOCK()
#define __LIBC_UNLOCK()
#define __align_up(value, unit) __builtin_align_up(value, unit)
#define __align_down(value, unit) __builtin_align_down(value, unit)
#define mul_overflow __builtin_mul_overflow
