bootproof_unit_test(explain_ranges SOURCES unit/test_ranges.c LIBRARIES bootproof_explain)
bootproof_unit_test(explain_predictor SOURCES unit/test_predictor.c LIBRARIES bootproof_explain)

add_executable(explain_rooted rooted.c)
target_link_libraries(explain_rooted PRIVATE bootproof_explain)

foreach(name IN ITEMS boots old_logs rules answers excerpts evidence files wrappers replay command
    release)
  add_test(NAME explain.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(explain.${name} PROPERTIES LABELS cli
    ENVIRONMENT "BOOTPROOF=$<TARGET_FILE:bootproof>;ROOTED=$<TARGET_FILE:explain_rooted>")
endforeach()

add_test(NAME explain.fuzz COMMAND sh -ec [[
  "$1" --build "$2" --target log_libfuzzer
  rm -rf found && mkdir found
  "$2/fuzz/log_libfuzzer" -seed=1 -runs=10000 -max_len=4096 found "$3"
]] sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/corpus/logs)
set_tests_properties(explain.fuzz PROPERTIES LABELS system RESOURCE_LOCK build-folder)
