# Checks of the project as a whole. Each is a command that a person can run too.
function(project_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS system)
endfunction()

set(ci ${PROJECT_SOURCE_DIR}/ci)
foreach(flavour clang clang-19 msan 32-bit)
  project_test(flavour.${flavour} ${CMAKE_CURRENT_SOURCE_DIR}/flavour ${flavour})
endforeach()
project_test(coverage ${ci}/coverage)
project_test(portability ${ci}/portability)
project_test(lint ${ci}/lint)
project_test(proofs ${ci}/prove)
project_test(proofs.faults-apply ${ci}/prove-faults --check)
project_test(scripts ${PROJECT_SOURCE_DIR}/proofs/prover
  python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_scripts.py)
foreach(name IN ITEMS setup signals prover layout)
  project_test(scripts.${name} python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endforeach()
set_tests_properties(scripts.setup scripts.signals PROPERTIES RESOURCE_LOCK fuzz-programs
  ENVIRONMENT TESTED_BUILD=${PROJECT_BINARY_DIR})

cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
set_tests_properties(proofs lint PROPERTIES PROCESSORS ${cores} TIMEOUT 3600 COST 300)
set_tests_properties(flavour.clang flavour.msan scripts PROPERTIES COST 50) # long ones first

# Never built: this gives clang-tidy the flags for the replayer and the client theorems.
file(GLOB theorems ${PROJECT_SOURCE_DIR}/proofs/*.c)
add_library(project_lint OBJECT EXCLUDE_FROM_ALL replayer.c ${theorems})
target_link_libraries(project_lint PRIVATE bootproof_harness_internal)
target_include_directories(project_lint PRIVATE ${PROJECT_SOURCE_DIR}/alloc)
