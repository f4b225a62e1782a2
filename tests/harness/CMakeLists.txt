if(NOT TARGET bootproof)
  return()
endif()

add_library(toy OBJECT toy.c heap.c)
target_link_libraries(toy PUBLIC bootproof_harness_internal)
foreach(name IN ITEMS fit input invariants model subjects text)
  bootproof_unit_test(harness_${name} SOURCES ${name}_test.c LIBRARIES toy)
endforeach()

add_executable(toy_program toy_target.c)
target_compile_definitions(toy_program PRIVATE BOOTPROOF_REPLAY)
target_link_libraries(toy_program PRIVATE toy)
set(cli_test python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/cli_test.py $<TARGET_FILE:bootproof>)
add_test(NAME cli.harness COMMAND ${cli_test} $<TARGET_FILE:toy_program> Replay Shrink OtherSubject)
set_tests_properties(cli.harness PROPERTIES LABELS cli)
add_test(NAME cli.large COMMAND ${cli_test} $<TARGET_FILE:toy_program> Large)
set_tests_properties(cli.large PROPERTIES LABELS system)

add_test(NAME corpus.replay COMMAND bootproof replay ${PROJECT_SOURCE_DIR}/corpus)
set_tests_properties(corpus.replay PROPERTIES LABELS corpus)

bootproof_add_harness(toy EXCLUDE_FROM_ALL FUZZERS_ONLY SOURCES toy.c toy_target.c)
add_test(NAME system.toy_build
  COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target toy_libfuzzer)
add_test(NAME system.toy_findings
  COMMAND ${cli_test} ${CMAKE_CURRENT_BINARY_DIR}/toy_libfuzzer Fuzzing)
set_tests_properties(system.toy_build PROPERTIES LABELS system FIXTURES_SETUP toy
  RESOURCE_LOCK build-folder)
set_tests_properties(system.toy_findings PROPERTIES LABELS system FIXTURES_REQUIRED toy)
