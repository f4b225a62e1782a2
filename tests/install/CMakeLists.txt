function(outside_test name script)
  add_test(NAME ${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES LABELS system
    ENVIRONMENT TESTED_BUILD=${PROJECT_BINARY_DIR})
endfunction()

outside_test(install test_install.py)
outside_test(install.manual test_manual.py)
outside_test(install.vendor test_vendor.py)
outside_test(proofs.verified-boot test_verified_boot.py)

# The library's own tests, on both pairs of vendored files. Their objects come before any archive.
set(pairs ${PROJECT_BINARY_DIR}/vendor/bootproof)
add_library(vendored OBJECT ${pairs}/bootmem.c ${pairs}/memblock.c)
set_source_files_properties(${pairs}/bootmem.c ${pairs}/memblock.c PROPERTIES GENERATED ON)
add_dependencies(vendored bootproof_vendor)
target_include_directories(vendored INTERFACE ${PROJECT_SOURCE_DIR}/alloc/include)
foreach(name IN ITEMS bootmem memblock)
  bootproof_unit_test(vendored_${name} SOURCES ../${name}/test_${name}.c LIBRARIES vendored)
endforeach()
bootproof_unit_test(vendored_firmware LIBRARIES vendored SOURCES ../firmware/random_inputs.c
  ../firmware/fuzz.c ../firmware/generate.c ../firmware/oracle.c ../firmware/text.c)
add_executable(vendored_replayer ../project/replayer.c)
target_link_libraries(vendored_replayer PRIVATE vendored bootproof_harness_internal)
add_test(NAME corpus.vendored COMMAND vendored_replayer replay ${PROJECT_SOURCE_DIR}/corpus)
set_tests_properties(corpus.vendored PROPERTIES LABELS corpus)

# Never built: this gives clang-tidy the flags for the consumer's files and the proved example.
file(GLOB callers consumer/*.c ${PROJECT_SOURCE_DIR}/examples/verified-boot/*.c)
add_library(consumer_lint OBJECT EXCLUDE_FROM_ALL ${callers})
target_link_libraries(consumer_lint PRIVATE bootproof::alloc)
