if(NOT BOOTPROOF_LINUX)
  return()
endif()

include(LinuxKernel.cmake)
bootproof_linux_sources(linux "${BOOTPROOF_LINUX}")
file(GLOB adapter CONFIGURE_DEPENDS memblock/adapter/*.c)
bootproof_add_harness(linux SOURCES ${linux_sources} ${adapter} OPTIONS ${linux_options}
  EXCLUDE_FROM_ALL)
# Only the kernel's code should guide libFuzzer. The other two programs still sanitize the adapter.
set(in_libfuzzer $<STREQUAL:$<TARGET_PROPERTY:NAME>,linux_libfuzzer>)
set_property(SOURCE ${adapter} PROPERTY COMPILE_OPTIONS $<${in_libfuzzer}:-fno-sanitize=all>)
set_property(SOURCE memblock/machine.c PROPERTY COMPILE_OPTIONS $<${in_libfuzzer}:-fno-sanitize=fuzzer>)

add_executable(linux_confirm EXCLUDE_FROM_ALL memblock/confirm.c ${linux_sources})
target_compile_options(linux_confirm PRIVATE ${linux_options})
