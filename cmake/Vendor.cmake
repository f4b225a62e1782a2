# Usage: cmake -DTO=FOLDER -P cmake/Vendor.cmake
#
# Joins each allocator, and the device tree calls, into one .c and one .h in FOLDER. The code stays
# as it is, but for the contracts, which go; the names that were private to a file, which get its
# name; and the standard headers, for which a project may name its own.
cmake_minimum_required(VERSION 3.21)
if(NOT TO)
  message(FATAL_ERROR "Usage: cmake -DTO=FOLDER -P cmake/Vendor.cmake")
endif()
file(REAL_PATH .. root BASE_DIRECTORY ${CMAKE_CURRENT_LIST_DIR})
set(alloc ${root}/alloc)
set(fdt ${root}/fdt)
include(${CMAKE_CURRENT_LIST_DIR}/Version.cmake)

# Each function below changes its caller's `text`.

function(drop_contracts)
  string(REGEX REPLACE "#ifdef __FRAMAC__\n(#include [^\n]*\n)*(#else\n)?([^#]*)#endif\n" "\\3"
    text "${text}")
  string(REGEX REPLACE " */\\*@[^*]*\\*+([^*/][^*]*\\*+)*/| *//@[^\n]*" "<contract>" text "${text}")
  string(REGEX REPLACE "\n(<contract>\n)+" "\n" text "${text}")
  string(REPLACE "<contract>" "" text "${text}")
  set(text "${text}" PARENT_SCOPE)
endfunction()

# Files may use the same name for a static function, a struct or a macro.
function(keep_names_apart prefix)
  string(REGEX MATCHALL "\nstatic [^(=;]*\\(" functions "${text}")
  list(TRANSFORM functions REPLACE ".*[ *\n]([a-z0-9_]+)\\($" "\\1")
  list(REMOVE_DUPLICATES functions)
  foreach(name IN LISTS functions)
    # Twice, as a match takes the bracket that a nested call would need to match.
    foreach(pass 1 2)
      string(REGEX REPLACE "([^A-Za-z0-9_])${name}\\(" "\\1${prefix}_${name}(" text "${text}")
    endforeach()
  endforeach()
  string(REGEX MATCHALL "\nstruct [a-z0-9_]+ {" structs "${text}")
  list(TRANSFORM structs REPLACE "\nstruct (.*) {" "\\1")
  foreach(name IN LISTS structs)
    string(REGEX REPLACE "struct ${name}([^a-z0-9_])" "struct ${prefix}_${name}\\1" text "${text}")
  endforeach()
  string(REGEX MATCHALL "\n#define [A-Za-z0-9_]+" macros "${text}")
  list(TRANSFORM macros REPLACE "define" "undef")
  string(CONCAT text "${text}" ${macros} "\n")
  set(text "${text}" PARENT_SCOPE)
endfunction()

# Under BP_TYPES_HEADER, that header gives the types and declares memmove.
function(allow_own_types)
  set(standard "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n")
  string(REPLACE "${standard}" "#ifdef BP_TYPES_HEADER
#include BP_TYPES_HEADER
#else
${standard}#endif
" text "${text}")
  string(REGEX REPLACE "\n(void \\*memmove[^\n]*\n)" "\n#ifndef BP_TYPES_HEADER\n\\1#endif\n"
    text "${text}")
  set(text "${text}" PARENT_SCOPE)
endfunction()

# Appends a file, after the headers of ours that it includes, unless it is among the `seen`.
function(append file)
  if(file IN_LIST seen)
    return()
  endif()
  list(APPEND seen ${file})
  set(before "${text}")
  file(READ ${file} text)
  drop_contracts()
  allow_own_types()
  cmake_path(GET file PARENT_PATH folder)
  file(RELATIVE_PATH name ${root} ${file})
  if(name MATCHES "^(alloc/)?(.*)\\.c$")
    string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_2} prefix)
    string(REGEX REPLACE "^fdt_" "tree_" prefix ${prefix}) # the other is libfdt's
    keep_names_apart(${prefix})
  endif()
  # Both allocators have the address arithmetic. Each keeps its own, unless they share a file.
  if(name STREQUAL alloc/address.h)
    string(REGEX REPLACE "\n([a-z0-9_]+ bp_[a-z_]+\\()" "\nstatic \\1" text "${text}")
  elseif(name STREQUAL alloc/address.c)
    set(text "#ifndef BOOTPROOF_ADDRESS_C\n#define BOOTPROOF_ADDRESS_C\n${text}#endif\n")
  endif()

  set(include "#include (\"[^\"]*\"|<bootproof/[^>]*>)\n")
  string(REGEX MATCHALL "${include}" headers "${text}")
  string(REGEX REPLACE "${include}" "" own "${text}")
  set(text "${before}")
  list(TRANSFORM headers REPLACE "#include \"(.*)\"\n" "${folder}/\\1")
  list(TRANSFORM headers REPLACE "#include <(bootproof/fdt.h)>\n" "${fdt}/include/\\1")
  list(TRANSFORM headers REPLACE "#include <(.*)>\n" "${alloc}/include/\\1")
  foreach(header IN LISTS headers)
    file(REAL_PATH ${header} header)
    append(${header})
  endforeach()
  string(REGEX REPLACE "\n\n\n+" "\n\n" own "\n/* ---- ${name} ---- */\n\n${own}")
  set(text "${text}${own}" PARENT_SCOPE)
  set(seen ${seen} PARENT_SCOPE)
endfunction()

set(opening [[

#if defined __GNUC__ || defined __clang__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function" /* some of the address arithmetic */
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement" /* this is C11 */
#endif
]])
set(closing "\n#if defined __GNUC__ || defined __clang__\n#pragma GCC diagnostic pop\n#endif\n")

# What a project's own header may lack.
string(APPEND opening "\n#ifndef UINT64_C\n#define UINT64_C(number) ((uint64_t)number##ULL)\n#endif\n")
foreach(limit IN ITEMS "INT32_MAX 0x7fffffff" "UINT32_MAX 0xffffffffU"
    "INT64_MAX ((int64_t)0x7fffffffffffffffLL)" "UINT64_MAX (~(uint64_t)0)")
  string(REGEX MATCH "^[^ ]+" macro "${limit}")
  string(APPEND opening "#ifndef ${macro}\n#define ${limit}\n#endif\n")
endforeach()

# The header starts with `first`, which stands for the headers that are `seen`.
function(write_pair pair headers sources first seen)
  set(notice "/* The ${pair} of bootproof ${BOOTPROOF_VERSION}, generated from its source. */\n")
  set(text "${notice}${first}")
  foreach(file IN LISTS headers)
    append(${file})
  endforeach()
  file(WRITE ${TO}/${pair}.h "${text}")

  set(text "${notice}#include \"${pair}.h\"\n${opening}")
  foreach(file IN LISTS sources)
    append(${file})
  endforeach()
  file(WRITE ${TO}/${pair}.c "${text}${closing}")
endfunction()

# All that is not bootmem's goes with memblock.
file(GLOB bootmem_header ${alloc}/include/bootproof/bootmem*.h)
file(GLOB bootmem_sources ${alloc}/bootmem*.c)
file(GLOB headers ${alloc}/include/bootproof/*.h)
file(GLOB_RECURSE sources ${alloc}/*.c)
file(GLOB fdt_sources ${fdt}/*.c)
list(REMOVE_ITEM headers ${bootmem_header})
list(REMOVE_ITEM sources ${bootmem_sources})
write_pair(bootmem "${bootmem_header}" "${alloc}/address.c;${bootmem_sources}" "" "")
write_pair(memblock "${headers}" "${alloc}/address.c;${sources}" "" "")
write_pair(fdt ${fdt}/include/bootproof/fdt.h "${fdt_sources}" "#include \"memblock.h\"\n"
  "${headers}")

# So that code for the installed headers compiles as it is.
foreach(name IN ITEMS firmware loader map names)
  file(WRITE ${TO}/${name}.h "/* memblock.h has all of this. */\n#include \"memblock.h\"\n")
endforeach()
