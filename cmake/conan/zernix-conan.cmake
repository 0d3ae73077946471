# Completes the target that Conan generates.
include("${CMAKE_CURRENT_LIST_DIR}/zernix-components.cmake")
zernix_find_dependencies(find_package REQUIRED)
zernix_use_dependencies(zernix::zernix)
zernix_use_openmp(zernix::zernix)
zernix_add_cuda()
zernix_add_dispatch()
