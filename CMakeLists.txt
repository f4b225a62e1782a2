cmake_minimum_required(VERSION 3.21)
include(cmake/Version.cmake)
project(bootproof VERSION ${BOOTPROOF_VERSION} LANGUAGES C
  DESCRIPTION "Proved boot allocators, and a harness that checks any other")

option(BOOTPROOF_TOOLS "Build the harness and the bootproof command" ${PROJECT_IS_TOP_LEVEL})
option(BOOTPROOF_TESTS "Build the tests" OFF)
option(BOOTPROOF_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  $<$<BOOL:${BOOTPROOF_WERROR}>:-Werror>)

include(GNUInstallDirs)

add_subdirectory(alloc)
if(NOT EXISTS ${PROJECT_SOURCE_DIR}/fdt) # the installed copy, from which `bootproof fuzz` builds
  add_subdirectory(fuzz)
  return()
endif()
add_subdirectory(fdt)
if(BOOTPROOF_TOOLS)
  add_subdirectory(fuzz)
  add_subdirectory(cli)
endif()
if(BOOTPROOF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
