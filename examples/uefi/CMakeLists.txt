# A project of its own, as a UEFI application is built like a Windows program. `run` boots it.
cmake_minimum_required(VERSION 3.21)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET x86_64-w64-windows-gnu)
project(uefi_example LANGUAGES C)

include(../kernel/kernel.cmake)
add_compile_options(-mno-red-zone -mgeneral-regs-only -mno-stack-arg-probe)
# A package such as lld-19 puts it beside clang, and not on the PATH.
execute_process(COMMAND clang -print-prog-name=lld-link OUTPUT_VARIABLE linker
  OUTPUT_STRIP_TRAILING_WHITESPACE)
set(CMAKE_C_LINK_EXECUTABLE "\"${linker}\" -subsystem:efi_application -entry:efi_main \
-nodefaultlib <OBJECTS> <LINK_LIBRARIES> -out:<TARGET>")
add_subdirectory(../.. bootproof EXCLUDE_FROM_ALL)

# Each misuse is a program of its own.
set(misuse 0)
foreach(name IN ITEMS loader lost-kernel lost-tables)
  add_executable(${name} main.c machine.c next_stage.c ../kernel/console.c ../kernel/mem.c)
  target_include_directories(${name} PRIVATE ../kernel)
  target_compile_definitions(${name} PRIVATE MISUSE=${misuse})
  target_link_libraries(${name} PRIVATE bootproof::alloc)
  set_target_properties(${name} PROPERTIES SUFFIX .efi)
  math(EXPR misuse "${misuse} + 1")
endforeach()
