set(modules ci/lib cli/fuzz fuzz/subjects/linux/memblock/probe)
list(TRANSFORM modules PREPEND ${PROJECT_SOURCE_DIR}/)
list(JOIN modules : modules)
foreach(name IN ITEMS fuzz linux linux_versions linux_fixes linux_6_1 linux_others own_allocator
    rust_allocator clusterfuzzlite mutants mutate)
  add_test(NAME system.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(system.${name} PROPERTIES LABELS system ENVIRONMENT
    "TESTED_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${modules}")
endforeach()
# These build in one folder, and would only wait for each other. So they start early.
set_tests_properties(system.fuzz system.linux system.linux_versions system.linux_fixes
  system.linux_6_1 system.linux_others PROPERTIES RESOURCE_LOCK fuzz-programs COST 100)

# For ci/test --quick.
foreach(target IN ITEMS memblock bootmem)
  add_test(NAME system.short_${target} COMMAND ${PROJECT_SOURCE_DIR}/ci/fuzz --target ${target}
    --engine libfuzzer --seed 1 --runs 5000 --out ${CMAKE_CURRENT_BINARY_DIR}/short-${target})
  set_tests_properties(system.short_${target} PROPERTIES LABELS system)
endforeach()

# Never built: this gives clang-tidy the flags for files that other builds compile.
set(example ${PROJECT_SOURCE_DIR}/examples/own-allocator)
add_library(fuzzing_lint OBJECT EXCLUDE_FROM_ALL ${example}/adapter.c ${example}/early.c
  release/adapter.c ../harness/always_full.c ${PROJECT_SOURCE_DIR}/examples/rust-allocator/adapter.c
  ${PROJECT_SOURCE_DIR}/fuzz/subjects/plain/link/one_process.c
  ${PROJECT_SOURCE_DIR}/fuzz/subjects/plain/link/bounds.c)
target_include_directories(fuzzing_lint PRIVATE ${example})
target_link_libraries(fuzzing_lint PRIVATE bootproof_harness_internal)
