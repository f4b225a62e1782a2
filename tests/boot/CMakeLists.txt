# boot_test(NAME EXAMPLE "ARGUMENTS" PATTERN): boots an example kernel, whose output must match.
function(boot_test name example arguments pattern)
  separate_arguments(arguments)
  add_test(NAME boot.${name} COMMAND ${PROJECT_SOURCE_DIR}/examples/${example}/run ${arguments})
  set_tests_properties(boot.${name} PROPERTIES
    LABELS system RESOURCE_LOCK ${example} PASS_REGULAR_EXPRESSION "${pattern}")
endfunction()

set(overwritten "no pattern overwritten\nFAILED")
set(lost "totals that add up\nFAILED")
set(passed "in the firmware's map\nPASSED")

foreach(allocator memblock bootmem)
  boot_test(${allocator}.small multiboot "${allocator} 32" "with ${allocator}\n.*${passed}")
  boot_test(${allocator}.large multiboot "${allocator} 600" "${passed}")
  boot_test(${allocator}.early-free multiboot "${allocator} 32 early-free" "${overwritten}")
  boot_test(${allocator}.leak multiboot "${allocator} 32 leak" "${lost}")
endforeach()

add_test(NAME boot.loaders COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_loaders.py)
set_tests_properties(boot.loaders PROPERTIES LABELS system RESOURCE_LOCK multiboot)

# RAM is 256 pages a MiB, less the 16 that are no-map at a fixed address. Debian 12's OpenSBI
# reserves 128 pages for itself; Debian 13's makes its 96 no-map.
function(tree_test name mib)
  math(EXPR on_12 "256 * ${mib} - 16")
  math(EXPR on_13 "${on_12} - 96")
  set(between "reserved by the firmware\n +289  placed.* given back.*")
  boot_test(${name} device-tree ${mib}
    "( 203  ${between} ${on_12}| 75  ${between} ${on_13})  ${passed}")
endfunction()

tree_test(tree.small 16)
tree_test(tree.large 600)
boot_test(tree.early-free device-tree "32 early-free" "${overwritten}")
boot_test(tree.leak device-tree "32 leak" "${lost}")
boot_test(tree.no-rebase device-tree "32 no-rebase" "no fault\nFAILED")
boot_test(tree.early-initrd device-tree "32 early-initrd" "initrd overwritten\nFAILED")
boot_test(tree.lost-initrd device-tree "32 lost-initrd" "${lost}")
boot_test(tree.stale-map device-tree "32 stale-map" "in the next stage\nFAILED")

set(kept "000 used tag=0x1\n.*runtime-data\n.*acpi-tables\n")
boot_test(uefi uefi "128" "[1-9][0-9]+  pages given back\n.*${kept}.*PASSED")
boot_test(uefi.lost-kernel uefi "128 lost-kernel" "a kernel that is intact\nFAILED")
boot_test(uefi.lost-tables uefi "128 lost-tables" "Left the boot services\nFAILED: the loader faulted")

# Never built: this gives clang-tidy the flags for the kernels' files.
set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB_RECURSE sources ${examples}/kernel/*.c ${examples}/multiboot/*.c
  ${examples}/device-tree/*.c ${examples}/uefi/*.c)
add_library(kernels_lint OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(kernels_lint PRIVATE bootproof::fdt)
target_include_directories(kernels_lint PRIVATE ${examples}/kernel)
target_compile_definitions(kernels_lint PRIVATE REACH_GIB=4)
target_compile_options(kernels_lint PRIVATE -ffreestanding)
