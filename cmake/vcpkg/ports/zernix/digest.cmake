# vcpkg's binary cache knows a port by the files in this folder, and the sources lie outside it. So
# their digest is kept here, in source.sha256, and any other sources are refused.
#   cmake -P digest.cmake            checks it
#   cmake -DUPDATE=ON -P digest.cmake   rewrites it, as ./dev format does
get_filename_component(zernix_root "${CMAKE_CURRENT_LIST_DIR}/../../../.." ABSOLUTE)
file(GLOB_RECURSE zernix_files RELATIVE "${zernix_root}" "${zernix_root}/include/*.hpp" "${zernix_root}/cmake/dispatch/*")
set(zernix_digests "")
foreach(name IN LISTS zernix_files ITEMS CMakeLists.txt LICENSE cmake/dependencies.cmake cmake/install.cmake
                                         cmake/zernix.pc.in cmake/zernix-components.cmake cmake/zernix-config.cmake)
  file(READ "${zernix_root}/${name}" text)
  string(REPLACE "\r" "" text "${text}")
  string(SHA256 zernix_digests "${zernix_digests}${name}${text}")
endforeach()

if(UPDATE)
  file(WRITE "${CMAKE_CURRENT_LIST_DIR}/source.sha256" "${zernix_digests}\n")
endif()
file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/source.sha256" zernix_recorded)
if(NOT zernix_recorded STREQUAL zernix_digests)
  message(FATAL_ERROR "zernix's sources have changed: run cmake -DUPDATE=ON -P ${CMAKE_CURRENT_LIST_FILE}")
endif()
