# File reading and pictures, which the library itself never does.
zernix_require(fast_float)
zernix_require(stb)
zernix_require(utfcpp)
add_library(zernix_example_common STATIC EXCLUDE_FROM_ALL equilibrium.cpp picture.cpp text_file.cpp)
target_include_directories(zernix_example_common PUBLIC ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(zernix_example_common PUBLIC zernix_development PRIVATE fast_float stb utfcpp)
set_target_properties(zernix_example_common PROPERTIES UNITY_BUILD ON)
