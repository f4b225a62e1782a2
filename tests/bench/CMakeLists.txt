# ci/bench builds and runs these. Both memblocks get this folder's flags, and no others that matter.
add_compile_options(-O2 -fno-strict-aliasing -fno-strict-overflow -fno-stack-protector)
add_compile_definitions(_DEFAULT_SOURCE)

add_library(bench_alloc STATIC EXCLUDE_FROM_ALL $<TARGET_PROPERTY:bootproof_alloc,SOURCES>)
target_include_directories(bench_alloc PUBLIC ${PROJECT_SOURCE_DIR}/alloc/include)

add_executable(bootmem_bench EXCLUDE_FROM_ALL bootmem_bench.c race.c)
target_link_libraries(bootmem_bench PRIVATE bench_alloc)

if(BOOTPROOF_LINUX)
  include(${PROJECT_SOURCE_DIR}/fuzz/linux/LinuxKernel.cmake)
  bootproof_linux_kernel(bench_linux ${BOOTPROOF_LINUX})
  add_executable(memblock_bench EXCLUDE_FROM_ALL memblock_bench.c calls.c race.c)
  target_link_libraries(memblock_bench PRIVATE bench_alloc bench_linux)
endif()
