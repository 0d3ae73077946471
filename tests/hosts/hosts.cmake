# zernix under the flags and macros of the programs that it is built into.
if(MSVC)
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/refusals.cmake)

zernix_topic(eigen_macros SOURCES hosts/eigen_macros_test.cpp TAGS eigen_macros
  FLAGS -O0 -DEIGEN_DEFAULT_TO_ROW_MAJOR -DEIGEN_DEFAULT_DENSE_INDEX_TYPE=int -DEIGEN_NO_AUTOMATIC_RESIZING
        -DEIGEN_INITIALIZE_MATRICES_BY_NAN -DEIGEN_DONT_VECTORIZE -DEIGEN_MAX_ALIGN_BYTES=0 -DEIGEN_MPL2_ONLY
        -DEIGEN_STACK_ALLOCATION_LIMIT=4096)

# The same calls, in files with other flags. The linker keeps the first copy of what they share.
function(zernix_part name)
  add_library(part_${name} OBJECT hosts/part.cpp)
  target_link_libraries(part_${name} PRIVATE zernix_development)
  target_compile_definitions(part_${name} PRIVATE ZERNIX_PART=${name})
  target_compile_options(part_${name} PRIVATE ${ARGN})
endfunction()

function(zernix_mix name first second)
  zernix_topic(${name} SOURCES $<TARGET_OBJECTS:part_${first}> $<TARGET_OBJECTS:part_${second}> $<TARGET_OBJECTS:mixed_test> TAGS mixed)
endfunction()

add_library(mixed_test OBJECT hosts/mixed_test.cpp)
target_link_libraries(mixed_test PRIVATE zernix_test_main)
zernix_part(strict)
zernix_part(fast_math -ffast-math)
zernix_mix(fast_math_first fast_math strict)
zernix_mix(fast_math_last strict fast_math)
target_link_options(fast_math_first_tests PRIVATE -ffast-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  zernix_part(avx2 -mavx2 -mfma)
  zernix_part(debug -O0 -DEIGEN_MAX_ALIGN_BYTES=64)
  zernix_part(debug_avx2 -O0 -DEIGEN_MAX_ALIGN_BYTES=64 -mavx2 -mfma)
  zernix_mix(avx2_first avx2 strict)
  zernix_mix(avx2_last strict avx2)
  zernix_mix(debug_avx2_first debug_avx2 debug)
  zernix_mix(debug_avx2_last debug debug_avx2)
endif()
