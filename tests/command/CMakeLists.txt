if(NOT TARGET bootproof)
  return()
endif()

set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
add_test(NAME command.install
  COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
set_tests_properties(command.install PROPERTIES LABELS system FIXTURES_SETUP installed)
foreach(name IN ITEMS project bugs linux)
  add_test(NAME command.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endforeach()
add_test(NAME command.outside COMMAND ${PROJECT_SOURCE_DIR}/ci/outside --sample 0 --runs 4000
  --program ${prefix}/bin/bootproof)
set_tests_properties(command.project command.bugs command.linux command.outside PROPERTIES
  LABELS system FIXTURES_REQUIRED installed
  ENVIRONMENT "TESTED_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/fuzzing")

# Never built: this gives clang-tidy the flags.
add_library(command_lint OBJECT EXCLUDE_FROM_ALL list_heap.c
  ${PROJECT_SOURCE_DIR}/examples/tiny-heap/tiny_heap.c)
