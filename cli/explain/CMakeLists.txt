find_path(JANSSON_INCLUDE_DIR jansson.h)
find_library(JANSSON_LIBRARY jansson)
if(NOT JANSSON_INCLUDE_DIR OR NOT JANSSON_LIBRARY)
  message(FATAL_ERROR "The bootproof command needs Jansson: install libjansson-dev, or run "
    "ci/build. To build only the allocators, configure with -DBOOTPROOF_TOOLS=OFF.")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/fuzz/log.c$")
add_library(bootproof_explain STATIC ${sources})
target_include_directories(bootproof_explain PUBLIC . ${JANSSON_INCLUDE_DIR})
target_link_libraries(bootproof_explain PUBLIC bootproof_harness_internal ${JANSSON_LIBRARY})
# Labels and notes are cut to length on purpose.
target_compile_options(bootproof_explain PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>)

bootproof_add_harness(log EXCLUDE_FROM_ALL FUZZERS_ONLY SOURCES fuzz/log.c ${sources}
  INCLUDE_DIRECTORIES . ${JANSSON_INCLUDE_DIR}
  LIBRARIES bootproof_harness_internal ${JANSSON_LIBRARY})
foreach(target IN ITEMS log_libfuzzer log_afl)
  if(TARGET ${target})
    # clang-tidy 14 loses track of va_start in a file that has more than one compile command.
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  endif()
endforeach()
