file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(bootproof_alloc STATIC ${sources})
add_library(bootproof::alloc ALIAS bootproof_alloc)
set_target_properties(bootproof_alloc PROPERTIES OUTPUT_NAME bootproof EXPORT_NAME alloc)
target_include_directories(bootproof_alloc PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_options(bootproof_alloc PRIVATE -ffreestanding -fno-stack-protector -Wpedantic
  -Wno-declaration-after-statement)

if(PROJECT_IS_TOP_LEVEL)
  file(GLOB_RECURSE others CONFIGURE_DEPENDS *.h ../fdt/*.[ch])
  set(script ${PROJECT_SOURCE_DIR}/cmake/Vendor.cmake)
  set(to ${PROJECT_BINARY_DIR}/vendor/bootproof)
  set(pairs ${to}/bootmem.c ${to}/bootmem.h ${to}/memblock.c ${to}/memblock.h)
  add_custom_command(OUTPUT ${pairs} COMMAND ${CMAKE_COMMAND} -DTO=${to} -P ${script}
    DEPENDS ${script} ${sources} ${others} VERBATIM)
  add_custom_target(bootproof_vendor ALL DEPENDS ${pairs})
endif()
