add_subdirectory(explain)

add_executable(bootproof main.c fuzz/launch.c)
set_target_properties(bootproof PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_DATADIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
  OUTPUT_VARIABLE to_data)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
  OUTPUT_VARIABLE to_libraries)
target_compile_definitions(bootproof PRIVATE BOOTPROOF_VERSION="${PROJECT_VERSION}"
  BOOTPROOF_TO_SOURCE="${to_data}/bootproof/source" BOOTPROOF_TO_LIBRARIES="${to_libraries}")
# How the program finds its Python before it is installed. A link to all would make a loop.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/source/cli)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/fuzz ${CMAKE_CURRENT_BINARY_DIR}/source/cli/fuzz
  SYMBOLIC)
target_link_libraries(bootproof PRIVATE bootproof_harness_internal bootproof_explain)
