add_test(NAME install COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/test_install.py
  ${PROJECT_BINARY_DIR})
add_test(NAME proofs.verified-boot
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/test_verified_boot.py ${PROJECT_BINARY_DIR})
set_tests_properties(install proofs.verified-boot PROPERTIES LABELS system)

# Never built: this gives clang-tidy the flags for the consumer's files and the proved example.
file(GLOB callers consumer/*.c ${PROJECT_SOURCE_DIR}/examples/verified-boot/*.c)
add_library(consumer_lint OBJECT EXCLUDE_FROM_ALL ${callers})
target_link_libraries(consumer_lint PRIVATE bootproof::alloc)
