# Each folder uses only those after it. The model, in spec/, comes last.
file(GLOB entry CONFIGURE_DEPENDS subjects/*.c subjects/library/*.c subjects/plain/*.c)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS drive/*.c generate/*.c check/*.c trace/*.c
  ${PROJECT_SOURCE_DIR}/spec/model/*.c)
add_library(bootproof_harness STATIC ${entry} ${sources})
add_library(bootproof::harness ALIAS bootproof_harness)
set_target_properties(bootproof_harness PROPERTIES EXPORT_NAME harness POSITION_INDEPENDENT_CODE ON)
target_include_directories(bootproof_harness PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(bootproof_harness PUBLIC bootproof_alloc)

# The harness with its private headers, for the command and the tests.
set(private_headers ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/spec)
target_include_directories(bootproof_harness PRIVATE ${private_headers})
target_compile_definitions(bootproof_harness PRIVATE _DEFAULT_SOURCE)
add_library(bootproof_harness_internal INTERFACE)
target_include_directories(bootproof_harness_internal INTERFACE ${private_headers})
target_compile_definitions(bootproof_harness_internal INTERFACE _DEFAULT_SOURCE)
target_link_libraries(bootproof_harness_internal INTERFACE bootproof_harness)

# The targets compile what they test for themselves, so that only it guides the fuzzers.
include(${PROJECT_SOURCE_DIR}/cmake/BootproofHarness.cmake)
file(GLOB_RECURSE allocators CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/alloc/*.c)
# memblock's first version has more of its own moves, so half of its inputs stay as they are.
set(targets bootmem memblock lockstep)
set(marking_odds 1 2 1)
foreach(target odds IN ZIP_LISTS targets marking_odds)
  bootproof_add_harness(${target} EXCLUDE_FROM_ALL SOURCES targets/${target}.c targets/mark.c
    ${allocators} DEFINITIONS MARKS_ONE_IN=${odds}U LIBRARIES bootproof_harness_internal)
endforeach()
bootproof_add_harness(trace EXCLUDE_FROM_ALL FUZZERS_ONLY
  SOURCES targets/trace.c trace/text.c trace/pasted.c trace/trace_read.c trace/trace_write.c
  LIBRARIES bootproof_harness_internal)

add_subdirectory(subjects/linux linux)
