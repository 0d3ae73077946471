find_package(zernix CONFIG REQUIRED)
file(CONFIGURE OUTPUT optics.cpp CONTENT "int optics;\n")
add_library(optics STATIC ${CMAKE_CURRENT_BINARY_DIR}/optics.cpp)
target_link_libraries(optics PUBLIC zernix::zernix)
