bootproof_unit_test(firmware_tables SOURCES test_real_tables.c oracle.c LIBRARIES bootproof::alloc)
target_compile_definitions(test_firmware_tables PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")

set(target fuzz.c generate.c oracle.c text.c)
bootproof_unit_test(firmware_random SOURCES random_inputs.c ${target} LIBRARIES bootproof::alloc)

set(alloc ${PROJECT_SOURCE_DIR}/alloc)
file(GLOB readers CONFIGURE_DEPENDS ${alloc}/firmware/*.c ${alloc}/text/*.c ${alloc}/loader/header.c)
bootproof_add_harness(firmware EXCLUDE_FROM_ALL FUZZERS_ONLY SOURCES ${target} ${readers})
add_test(NAME system.firmware COMMAND sh -ec [[
  "$1" --build "$2" --target firmware_libfuzzer
  ./firmware_libfuzzer -seed=1 -runs=100000 -max_len=512 -len_control=0 -verbosity=0
]] sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})
set_tests_properties(system.firmware PROPERTIES LABELS system RESOURCE_LOCK build-folder)
