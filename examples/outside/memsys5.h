#include <assert.h>
#include <stdint.h>
#include <string.h>
typedef uint8_t u8;
typedef uint32_t u32;
typedef long long sqlite3_int64, i64, sqlite3_mutex;
typedef struct {
    void *calls[8];
} sqlite3_mem_methods;
static struct {
    void *pHeap;
    int nHeap, mnReq, bMemstat;
} config = {.mnReq = 16, .bMemstat = 1};
#define sqlite3GlobalConfig config
#define SQLITE_ENABLE_MEMSYS5
#define SQLITE_WSD
#define SQLITE_OK 0
#define GLOBAL(type, name) name
#define UNUSED_PARAMETER(...)
#define ALWAYS(condition) (condition)
#define testcase(...)
#define sqlite3_log(...)
#define sqlite3_mutex_enter(...)
#define sqlite3_mutex_leave(...)
#define sqlite3_mutex_held(...) 1
#define sqlite3MutexAlloc(...) 0
