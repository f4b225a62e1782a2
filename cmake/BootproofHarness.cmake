# bootproof_add_harness(NAME SOURCES file... [INCLUDE_DIRECTORIES dir...] [DEFINITIONS name...]
#                       [OPTIONS flag...] [LIBRARIES target...] [FUZZERS_ONLY] [EXCLUDE_FROM_ALL])
#
# Builds an adapter and its allocator, under ASan and UBSan, into three programs:
#   NAME_replay     replay, shrink and encode; left out with FUZZERS_ONLY
#   NAME_libfuzzer  if clang is installed
#   NAME_afl        if afl-clang-fast is installed
# The project may use any C compiler. The fuzzers see coverage only in SOURCES.
#
# With BOOTPROOF_FUZZING_ENGINE set, as to ClusterFuzzLite's $LIB_FUZZING_ENGINE, NAME_libfuzzer
# is built with the project's own compiler and flags, and linked with that.
include_guard(GLOBAL)

set(BOOTPROOF_FUZZING_ENGINE "" CACHE STRING "A fuzzing engine to link in place of libFuzzer")

# CMake has one C compiler a project, so a launcher puts another in its place.
function(_bootproof_use_compiler target compiler)
  set(script ${CMAKE_BINARY_DIR}/bootproof-swap-compiler.sh)
  file(CONFIGURE OUTPUT ${script} @ONLY CONTENT [[
compiler=$1
shift 2
AFL_QUIET=1 exec "$compiler" "$@"
]])
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C
    C_COMPILER_LAUNCHER "sh;${script};${compiler}" C_LINKER_LAUNCHER "sh;${script};${compiler}"
    CXX_COMPILER_LAUNCHER "sh;${script};${compiler}")
endfunction()

# Reads the arg_ variables of its caller.
function(_bootproof_add_program target sanitizers)
  add_executable(${target} ${arg_SOURCES})
  set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ${arg_EXCLUDE_FROM_ALL})
  target_include_directories(${target} PRIVATE ${arg_INCLUDE_DIRECTORIES})
  target_compile_definitions(${target} PRIVATE ${arg_DEFINITIONS})
  target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} bootproof::harness)
  if(sanitizers)
    # An assertion is a check like any other, whatever the build type.
    target_compile_options(${target} PRIVATE -g -O2 -UNDEBUG -fno-omit-frame-pointer
      -fsanitize=${sanitizers} -fno-sanitize-recover=all)
    target_link_options(${target} PRIVATE -fsanitize=${sanitizers})
  endif()
  target_compile_options(${target} PRIVATE ${arg_OPTIONS})
endfunction()

function(bootproof_add_harness name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "FUZZERS_ONLY;EXCLUDE_FROM_ALL" ""
    "SOURCES;INCLUDE_DIRECTORIES;DEFINITIONS;OPTIONS;LIBRARIES")
  if(NOT arg_SOURCES OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Usage: bootproof_add_harness(NAME SOURCES file...)")
  endif()
  find_program(BOOTPROOF_CLANG clang DOC "The compiler of libFuzzer targets")
  find_program(BOOTPROOF_AFL_CC afl-clang-fast DOC "The compiler of AFL++ targets")
  set(sanitizers address,undefined)

  if(NOT arg_FUZZERS_ONLY)
    _bootproof_add_program(${name}_replay ${sanitizers})
    target_compile_definitions(${name}_replay PRIVATE BOOTPROOF_REPLAY)
  endif()

  if(BOOTPROOF_FUZZING_ENGINE)
    _bootproof_add_program(${name}_libfuzzer "")
    target_link_libraries(${name}_libfuzzer PRIVATE ${BOOTPROOF_FUZZING_ENGINE})
    return()
  endif()

  foreach(engine IN ITEMS libfuzzer afl)
    if(engine STREQUAL afl)
      set(compiler ${BOOTPROOF_AFL_CC})
      set(packages "afl++")
    else()
      set(compiler ${BOOTPROOF_CLANG})
      set(packages "clang and libclang-rt-dev")
    endif()
    if(compiler)
      # afl-clang-fast takes -fsanitize=fuzzer to mean its own persistent-mode driver.
      _bootproof_add_program(${name}_${engine} ${sanitizers})
      target_compile_options(${name}_${engine} PRIVATE -fsanitize=fuzzer)
      if(engine STREQUAL libfuzzer AND NOT arg_FUZZERS_ONLY)
        # Arguments come from the model's edges, so tracing comparisons would only take time.
        target_compile_options(${name}_${engine} PRIVATE -fno-sanitize-coverage=trace-cmp)
      endif()
      target_link_options(${name}_${engine} PRIVATE -fsanitize=fuzzer)
      _bootproof_use_compiler(${name}_${engine} ${compiler})
    elseif(NOT arg_EXCLUDE_FROM_ALL)
      message(STATUS "bootproof: ${name}_${engine} is left out; it needs ${packages}")
    endif()
  endforeach()
endfunction()
