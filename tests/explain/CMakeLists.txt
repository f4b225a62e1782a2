bootproof_unit_test(explain_ranges SOURCES test_ranges.c LIBRARIES bootproof_explain)
bootproof_unit_test(explain_predictor SOURCES test_predictor.c LIBRARIES bootproof_explain)

foreach(name IN ITEMS boots old_logs rules wrappers replay command)
  add_test(NAME explain.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(explain.${name} PROPERTIES LABELS cli
    ENVIRONMENT BOOTPROOF=$<TARGET_FILE:bootproof>)
endforeach()

add_test(NAME explain.fuzz COMMAND sh -ec [[
  "$1" --build "$2" --target log_libfuzzer
  rm -rf found && mkdir found
  "$2/fuzz/log_libfuzzer" -seed=1 -runs=10000 -max_len=4096 found "$3"
]] sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/corpus/logs)
set_tests_properties(explain.fuzz PROPERTIES LABELS system RUN_SERIAL ON)
