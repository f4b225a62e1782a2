if(NOT TARGET bootproof_fdt)
  if(NOT BOOTPROOF_PARTIAL)
    message(FATAL_ERROR "The tests need libfdt-dev")
  endif()
  add_library(bootproof::fdt INTERFACE IMPORTED GLOBAL)
  set(LIBFDT_LIBRARY fdt)
endif()

bootproof_unit_test(fdt SOURCES test_calls.c LIBRARIES bootproof::fdt)
add_executable(fdt_dump dump.c)
target_link_libraries(fdt_dump PRIVATE bootproof::fdt)

# Linux's source has the board files, and a libfdt that can be built with sanitizers.
set(archive /usr/src/linux-source-6.12.tar.xz)
set(linux ${CMAKE_CURRENT_BINARY_DIR}/linux-source-6.12)
set(libfdt ${linux}/scripts/dtc/libfdt/fdt.c ${linux}/scripts/dtc/libfdt/fdt_ro.c
  ${linux}/scripts/dtc/libfdt/fdt_rw.c ${linux}/scripts/dtc/libfdt/fdt_wip.c)
add_custom_command(OUTPUT ${libfdt} DEPENDS ${archive} VERBATIM
  COMMAND tar -xmf ${archive} --no-same-owner --wildcards */scripts/dtc */arch/*/boot/dts
    */include/dt-bindings */include/uapi/linux/input-event-codes.h)
add_custom_target(fdt_linux DEPENDS ${libfdt})
set_source_files_properties(${libfdt} PROPERTIES
  INCLUDE_DIRECTORIES ${linux}/scripts/dtc/libfdt COMPILE_OPTIONS -w)

file(GLOB reader ${PROJECT_SOURCE_DIR}/fdt/*.c)
set(fuzzer EXCLUDE_FROM_ALL FUZZERS_ONLY DEFINITIONS _DEFAULT_SOURCE
  INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/fdt/include SOURCES fuzz.c ${reader})
bootproof_add_harness(fdt ${fuzzer} LIBRARIES ${LIBFDT_LIBRARY})
bootproof_add_harness(fdt_instrumented ${fuzzer} ${libfdt})

add_test(NAME fdt.unpack COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target fdt_linux)
foreach(name IN ITEMS trees real fuzz installed linux)
  add_test(NAME fdt.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(fdt.${name} PROPERTIES ENVIRONMENT
    "FDT_DUMP=$<TARGET_FILE:fdt_dump>;FDT_LINUX=${linux};FDT_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
set_tests_properties(fdt.unpack PROPERTIES LABELS system FIXTURES_SETUP fdt_linux)
set_tests_properties(fdt.real fdt.fuzz PROPERTIES LABELS system FIXTURES_REQUIRED fdt_linux)
set_tests_properties(fdt.unpack fdt.fuzz PROPERTIES RESOURCE_LOCK build-folder)
set_tests_properties(fdt.installed fdt.linux PROPERTIES LABELS system)
