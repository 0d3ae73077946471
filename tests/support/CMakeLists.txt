# The multiprecision reference, which the demo and the accuracy report use too.
zernix_require(Boost)
add_library(zernix_reference STATIC EXCLUDE_FROM_ALL reference.cpp)
target_include_directories(zernix_reference PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(zernix_reference PUBLIC zernix_development Boost::headers)
set_target_properties(zernix_reference PROPERTIES POSITION_INDEPENDENT_CODE ON)
if(NOT MSVC)
  target_compile_options(zernix_reference PRIVATE -O2 -fno-sanitize=all)
endif()

# zernix_RADIAL_jobs and so on: see compiled.hpp.
foreach(group RADIAL DISC SLOPE FLOAT TORUS FIT)
  add_library(zernix_${group}_jobs STATIC EXCLUDE_FROM_ALL compiled.cpp)
  target_include_directories(zernix_${group}_jobs PUBLIC ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(zernix_${group}_jobs PUBLIC zernix_development)
  target_compile_definitions(zernix_${group}_jobs PUBLIC ZERNIX_TAKES_${group} PRIVATE ZERNIX_JOBS=ZERNIX_${group}_JOBS)
endforeach()
target_link_libraries(zernix_FIT_jobs PUBLIC zernix_DISC_jobs zernix_SLOPE_jobs)

function(zernix_take_jobs target)
  foreach(group IN LISTS ARGN)
    target_link_libraries(${target} PRIVATE zernix_${group}_jobs)
  endforeach()
endfunction()
