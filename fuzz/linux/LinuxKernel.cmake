include_guard()

# bootproof_linux_kernel(NAME TREE)
#
# A static library of TREE's unchanged mm/memblock.c, built with the flags of the calling folder.
# The tree is only read. Its two files are copied to the build folder, away from the kernel's other
# headers, and again whenever they change.
function(bootproof_linux_kernel name tree)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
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

  add_library(${name} STATIC ${here}/kernel.c ${here}/machine.c ${here}/linux_memblock.c)
  target_include_directories(${name} PUBLIC ${here})
  # An empty linux/errno.h or the like must not hide the C library's, so these come last.
  target_compile_options(${name} PUBLIC "SHELL:-idirafter \"${copy}/include\"")
  target_compile_options(${name} PRIVATE "SHELL:-idirafter \"${copy}\""
    -fno-strict-aliasing -fno-strict-overflow)
  set_source_files_properties(${here}/kernel.c PROPERTIES COMPILE_OPTIONS -w)
  set_target_properties(${name} PROPERTIES C_EXTENSIONS ON)
endfunction()
