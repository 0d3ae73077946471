# The multiprecision reference, which the demo and the accuracy report use too.
zernix_require(Boost)
add_library(zernix_reference STATIC EXCLUDE_FROM_ALL reference.cpp)
target_include_directories(zernix_reference PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(zernix_reference PUBLIC zernix_development Boost::headers)
set_target_properties(zernix_reference PROPERTIES POSITION_INDEPENDENT_CODE ON)
if(NOT MSVC)
  target_compile_options(zernix_reference PRIVATE -O2 -fno-sanitize=all)
endif()
