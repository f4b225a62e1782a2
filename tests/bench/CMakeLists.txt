# ci/bench builds and runs these. Both memblocks get this folder's flags, and no others that matter.
add_compile_options(-O2 -fno-strict-aliasing -fno-strict-overflow -fno-stack-protector)
add_compile_definitions(_DEFAULT_SOURCE)

add_library(bench_alloc STATIC EXCLUDE_FROM_ALL $<TARGET_PROPERTY:bootproof_alloc,SOURCES>)
target_include_directories(bench_alloc PUBLIC ${PROJECT_SOURCE_DIR}/alloc/include)

add_executable(bootmem_bench EXCLUDE_FROM_ALL bootmem_bench.c race.c)
target_link_libraries(bootmem_bench PRIVATE bench_alloc)

add_executable(map_bench EXCLUDE_FROM_ALL map_bench.c race.c)
target_link_libraries(map_bench PRIVATE bench_alloc)

# The harness, the model and the allocators, all under the sanitizers.
add_executable(harness_bench EXCLUDE_FROM_ALL harness_bench.c
  $<TARGET_PROPERTY:bootproof_harness,SOURCES> $<TARGET_PROPERTY:bootproof_alloc,SOURCES>)
target_link_libraries(harness_bench PRIVATE bootproof_harness_internal)
target_compile_options(harness_bench PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(harness_bench PRIVATE -fsanitize=address,undefined)

if(BOOTPROOF_LINUX)
  include(${PROJECT_SOURCE_DIR}/fuzz/subjects/linux/LinuxKernel.cmake)
  bootproof_linux_kernel(bench_linux ${BOOTPROOF_LINUX})
  add_executable(memblock_bench EXCLUDE_FROM_ALL memblock_bench.c boots.c calls.c race.c)
  target_link_libraries(memblock_bench PRIVATE bench_alloc bench_linux bootproof_harness_internal)
endif()
