# For the preset newest. Refuses these tools and libraries from outside the environment that ./dev
# makes, since the system's, or a fetched one, would pass the tests in its place.
function(zernix_expect_newest name path)
  file(REAL_PATH "${PROJECT_SOURCE_DIR}/build/newest-tools" environment)
  file(REAL_PATH "${path}" path)
  cmake_path(IS_PREFIX environment "${path}" inside)
  if(NOT inside)
    message(FATAL_ERROR "The preset newest takes ${name} from ${environment}, but found ${path}. "
                        "Remove ${PROJECT_BINARY_DIR}, and run ./dev test newest.")
  endif()
endfunction()

zernix_expect_newest(CMake "${CMAKE_COMMAND}")
zernix_expect_newest(GCC "${CMAKE_CXX_COMPILER}")
foreach(package Eigen3 xsimd Catch2 Boost)
  find_package(${package} CONFIG REQUIRED)
  zernix_expect_newest(${package} "${${package}_DIR}")
endforeach()
