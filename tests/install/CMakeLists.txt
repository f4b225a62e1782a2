add_test(NAME install COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/test_install.py
  ${PROJECT_BINARY_DIR})
set_tests_properties(install PROPERTIES LABELS system)

# Never built: this gives clang-tidy the flags for the consumer's files.
add_library(consumer_lint OBJECT EXCLUDE_FROM_ALL consumer/use_bootmem.c consumer/use_memblock.c)
target_link_libraries(consumer_lint PRIVATE bootproof::alloc)
