# A user's project. With GIT_URL it fetches bootproof; without, it finds an installed one.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C CXX)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(bootproof GIT_REPOSITORY ${GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(bootproof)
else()
  find_package(bootproof 0.1 REQUIRED)
  add_executable(from_cxx from_cxx.cpp)
  target_compile_options(from_cxx PRIVATE -Wall -Wextra -Wpedantic -Werror)
  target_link_libraries(from_cxx PRIVATE bootproof::harness)
endif()

foreach(program use_bootmem use_memblock)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} PRIVATE bootproof::alloc)
endforeach()
