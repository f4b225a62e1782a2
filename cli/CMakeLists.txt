add_subdirectory(explain)

add_executable(bootproof main.c)
set_target_properties(bootproof PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(bootproof PRIVATE BOOTPROOF_VERSION="${PROJECT_VERSION}")
target_link_libraries(bootproof PRIVATE bootproof_harness_internal bootproof_explain)
