# A kernel that builds libfdt itself names that target in BOOTPROOF_LIBFDT.
if(NOT BOOTPROOF_LIBFDT)
  find_path(LIBFDT_INCLUDE_DIR libfdt.h)
  find_library(LIBFDT_LIBRARY fdt)
  if(NOT LIBFDT_INCLUDE_DIR OR NOT LIBFDT_LIBRARY)
    message(STATUS "bootproof: the device tree reader is left out; it needs libfdt-dev")
    return()
  endif()
endif()

add_library(bootproof_fdt STATIC tree.c read.c place.c write.c)
add_library(bootproof::fdt ALIAS bootproof_fdt)
set_target_properties(bootproof_fdt PROPERTIES EXPORT_NAME fdt)
target_include_directories(bootproof_fdt PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_options(bootproof_fdt PRIVATE -ffreestanding -fno-stack-protector -Wpedantic
  -Wno-declaration-after-statement)
target_link_libraries(bootproof_fdt PUBLIC bootproof::alloc)
if(BOOTPROOF_LIBFDT)
  target_link_libraries(bootproof_fdt PUBLIC ${BOOTPROOF_LIBFDT})
else()
  target_include_directories(bootproof_fdt SYSTEM PUBLIC $<BUILD_INTERFACE:${LIBFDT_INCLUDE_DIR}>)
  target_link_libraries(bootproof_fdt PUBLIC
    $<BUILD_INTERFACE:${LIBFDT_LIBRARY}> $<INSTALL_INTERFACE:-lfdt>)
endif()

if(PROJECT_IS_TOP_LEVEL)
  install(TARGETS bootproof_fdt EXPORT bootproof)
  install(DIRECTORY include/ TYPE INCLUDE)
  configure_file(bootproof-fdt.pc.in bootproof-fdt.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bootproof-fdt.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
else()
  # The libfdt that was found may be the host's, which a kernel's flags cannot compile against.
  set_target_properties(bootproof_fdt PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
