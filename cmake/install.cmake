# Everything installed is the same on every platform, and finds the rest by relative paths.
include(CMakePackageConfigHelpers)
set(zernix_cmake_dir ${CMAKE_INSTALL_DATADIR}/cmake/zernix)

install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS zernix EXPORT zernix-targets)
install(EXPORT zernix-targets NAMESPACE zernix:: DESTINATION ${zernix_cmake_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/zernix-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/zernix-config.cmake cmake/zernix-components.cmake
              ${PROJECT_BINARY_DIR}/zernix-config-version.cmake DESTINATION ${zernix_cmake_dir})
install(DIRECTORY cmake/dispatch DESTINATION ${zernix_cmake_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/zernix)

file(RELATIVE_PATH zernix_pc_to_include ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/zernix.pc.in zernix.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/zernix.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME zernix-${PROJECT_VERSION})
  set(CPACK_SOURCE_IGNORE_FILES /build/ /[.]git/)
  include(CPack)
endif()
