cmake_minimum_required(VERSION 3.21)
project(heap LANGUAGES C)

find_package(bootproof REQUIRED)
find_program(RUSTC rustc REQUIRED)
bootproof_add_harness(heap SOURCES adapter.c)

# Each engine reads coverage in its own way, so the Rust code is built once for each program.
set(coverage_replay "")
set(coverage_libfuzzer level=3 inline-8bit-counters pc-table trace-compares)
set(coverage_afl level=3 trace-pc-guard)
foreach(kind IN ITEMS replay libfuzzer afl)
  if(NOT TARGET heap_${kind})
    continue()
  endif()
  list(TRANSFORM coverage_${kind} PREPEND -Cllvm-args=-sanitizer-coverage- OUTPUT_VARIABLE flags)
  if(flags)
    list(APPEND flags -Cpasses=sancov-module)
  endif()
  set(library ${PROJECT_BINARY_DIR}/libheap_${kind}.a)
  add_custom_command(OUTPUT ${library} DEPENDS exports.rs heap.rs
    COMMAND ${RUSTC} --edition=2021 --crate-type=staticlib -g -Copt-level=2 -Cpanic=abort
      -Cdebug-assertions -Ccodegen-units=1 ${flags} ${PROJECT_SOURCE_DIR}/exports.rs -o ${library})
  target_sources(heap_${kind} PRIVATE ${library})
  target_link_libraries(heap_${kind} PRIVATE ${library})
endforeach()
