include_guard()

# bootproof_linux_sources(NAME TREE)
#
# Sets linux_sources and linux_options, which build TREE's unchanged mm/memblock.c. The tree is only
# read. Two of its files are copied to the build folder, away from the kernel's other headers, and
# again whenever they change.
function(bootproof_linux_sources name tree)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/memblock)
  set(copy ${CMAKE_CURRENT_BINARY_DIR}/${name}-tree)
  foreach(file mm/memblock.c include/linux/memblock.h)
    if(NOT EXISTS "${tree}/${file}")
      message(FATAL_ERROR "${tree} is not a Linux tree: it has no ${file}")
    endif()
    configure_file("${tree}/${file}" ${copy}/${file} COPYONLY)
    file(STRINGS "${tree}/${file}" includes REGEX "^#[ \t]*include")
    foreach(line IN LISTS includes)
      if(line MATCHES "[<\"]([a-zA-Z0-9_/-]+\\.h)" AND NOT CMAKE_MATCH_1 STREQUAL linux/memblock.h)
        file(CONFIGURE OUTPUT ${copy}/include/${CMAKE_MATCH_1} CONTENT "")
      endif()
    endforeach()
  endforeach()

  set_source_files_properties(${here}/kernel.c PROPERTIES COMPILE_OPTIONS
    "-w;-std=gnu11;-fno-strict-aliasing;-fno-strict-overflow")
  set(linux_sources ${here}/kernel.c ${here}/machine.c PARENT_SCOPE)
  # An empty linux/errno.h or the like must not hide the C library's, so the copies come last.
  set(linux_options -I${here} -idirafter${copy} -idirafter${copy}/include PARENT_SCOPE)
endfunction()

# bootproof_linux_kernel(NAME TREE)
#
# The same as a static library with the flags of the calling folder. Its header is linux_memblock.h.
function(bootproof_linux_kernel name tree)
  bootproof_linux_sources(${name} "${tree}")
  add_library(${name} STATIC ${linux_sources}
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/memblock/linux_memblock.c)
  target_compile_options(${name} PUBLIC ${linux_options})
endfunction()
