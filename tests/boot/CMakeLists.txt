# boot_test(NAME "ARGUMENTS" PATTERN): boots the example kernel, whose output must match.
function(boot_test name arguments pattern)
  separate_arguments(arguments)
  add_test(NAME boot.${name} COMMAND ${PROJECT_SOURCE_DIR}/examples/multiboot/run ${arguments})
  set_tests_properties(boot.${name} PROPERTIES
    LABELS system RESOURCE_LOCK multiboot PASS_REGULAR_EXPRESSION "${pattern}")
endfunction()

foreach(allocator memblock bootmem)
  boot_test(${allocator}.small "${allocator} 32" "firmware's map\nPASSED")
  boot_test(${allocator}.large "${allocator} 600" "firmware's map\nPASSED")
  boot_test(${allocator}.early-free "${allocator} 32 early-free" "no pattern overwritten\nFAILED")
  boot_test(${allocator}.leak "${allocator} 32 leak" "totals that add up\nFAILED")
endforeach()

# Never built: this gives clang-tidy the flags for the kernel's files.
file(GLOB sources ${PROJECT_SOURCE_DIR}/examples/multiboot/*.c)
add_library(multiboot_lint OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(multiboot_lint PRIVATE bootproof::alloc)
target_compile_options(multiboot_lint PRIVATE -m32 -ffreestanding)
