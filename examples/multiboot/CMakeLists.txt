# A project of its own, as everything in it is built for bare 32-bit x86. The script `run` boots it.
cmake_minimum_required(VERSION 3.21)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(multiboot_example LANGUAGES C ASM)

set(CMAKE_C_STANDARD 11)
add_compile_options(-m32 -O2 -ffreestanding -fno-pic -fno-stack-protector -mgeneral-regs-only
  -fno-asynchronous-unwind-tables -Wall -Wextra -Werror)

# As part of another project, bootproof builds only the allocators.
add_subdirectory(../.. bootproof EXCLUDE_FROM_ALL)

add_executable(kernel entry.S main.c console.c firmware.c ledger.c mem.c paging.c
  with_bootmem.c with_memblock.c)
target_link_libraries(kernel PRIVATE bootproof::alloc)
target_link_options(kernel PRIVATE -m32 -nostdlib -static -no-pie
  -Wl,--build-id=none -T ${CMAKE_CURRENT_SOURCE_DIR}/kernel.ld)
set_target_properties(kernel PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/kernel.ld)
