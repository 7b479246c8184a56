include(CMakePackageConfigHelpers)

set(package_directory ${CMAKE_INSTALL_DATADIR}/cmake/debye)
install(DIRECTORY include/debye TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/debye)
install(TARGETS debye EXPORT debyeTargets)
install(EXPORT debyeTargets NAMESPACE debye:: DESTINATION ${package_directory})

# A program written against one release works with every later one.
write_basic_package_version_file(debyeConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/debyeConfig.cmake cmake/debyeDependencies.cmake
              ${PROJECT_BINARY_DIR}/debyeConfigVersion.cmake
        DESTINATION ${package_directory})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX
  BASE_DIRECTORY ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig OUTPUT_VARIABLE pc_to_prefix)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR
  BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE prefix_to_include)
configure_file(cmake/debye.pc.in debye.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/debye.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
