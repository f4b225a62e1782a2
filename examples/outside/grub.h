#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef size_t grub_size_t, grub_addr_t, grub_off_t;
typedef uint8_t grub_uint8_t;
#define GRUB_CPU_SIZEOF_VOID_P __SIZEOF_POINTER__
#define EXPORT_FUNC(name) name
#define EXPORT_VAR(name) name
#define ALIGN_UP __builtin_align_up
#define grub_fatal(...) abort()
#define grub_error(...)
#define grub_disk_cache_invalidate_all()
#define grub_memset memset
#define grub_memcpy memcpy
