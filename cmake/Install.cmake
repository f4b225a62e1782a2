# What `cmake --install` and `cpack` give. Every installed file finds the others by relative paths.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bootproof)

function(install_pkg_config name description requires library)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR
    BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR} OUTPUT_VARIABLE includes_from_lib)
  configure_file(cmake/bootproof.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

install(TARGETS bootproof_alloc EXPORT bootproof)
install(DIRECTORY alloc/include/ TYPE INCLUDE)
# The logic that the headers include under Frama-C, and the lemmas for callers' own proofs.
install(DIRECTORY spec/acsl DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/bootproof
  FILES_MATCHING PATTERN "*.h")
install(DIRECTORY ${PROJECT_BINARY_DIR}/vendor DESTINATION ${CMAKE_INSTALL_DATADIR}/bootproof)
install_pkg_config(bootproof "Freestanding boot allocators: bootmem and memblock" "" bootproof)

if(BOOTPROOF_TOOLS)
  install(TARGETS bootproof_harness EXPORT bootproof)
  install(TARGETS bootproof)
  install(DIRECTORY fuzz/include/ TYPE INCLUDE)
  install(FILES cmake/BootproofHarness.cmake DESTINATION ${package_folder})
  # bootproof fuzz, and what it builds: a harness for 32 bits or a service, and Linux's adapters.
  set(source ${CMAKE_INSTALL_DATADIR}/bootproof/source)
  # Its build takes every file that it finds, so none of an earlier version may stay.
  install(CODE "set(folder [[${source}]])" CODE [[
    cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
    file(REMOVE_RECURSE "$ENV{DESTDIR}${folder}")]])
  foreach(part IN ITEMS alloc cli/fuzz cmake corpus/inputs/memblock corpus/linux fuzz spec/acsl
      spec/model)
    install(DIRECTORY ${part}/ DESTINATION ${source}/${part} PATTERN __pycache__ EXCLUDE)
  endforeach()
  install(FILES CMakeLists.txt DESTINATION ${source})
  install(FILES docs/bootproof.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install_pkg_config(bootproof-harness "A fuzzing harness for boot allocators" bootproof
    bootproof_harness)
endif()
install(CODE "set(source [[${PROJECT_SOURCE_DIR}]])
  set(destination [[${CMAKE_INSTALL_DOCDIR}]])")
install(SCRIPT cmake/InstallManual.cmake)

install(EXPORT bootproof NAMESPACE bootproof:: FILE bootproof-targets.cmake
  DESTINATION ${package_folder})
# Later versions keep every interface of earlier ones.
write_basic_package_version_file(bootproof-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/bootproof-config.cmake ${PROJECT_BINARY_DIR}/bootproof-config-version.cmake
  DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bootproof project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS python3)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "clang, libclang-rt-dev, llvm, afl++, cmake, make")
set(CPACK_STRIP_FILES ON)
include(CPack)
