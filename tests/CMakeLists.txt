zernix_require(Catch2)

add_library(zernix_test_main STATIC support/main.cpp)
target_link_libraries(zernix_test_main PUBLIC zernix_reference Catch2::Catch2)
# Eigen's assertions stay on, and one of them enforces "allocates nothing".
target_compile_definitions(zernix_test_main PUBLIC EIGEN_RUNTIME_NO_MALLOC CATCH_CONFIG_FAST_COMPILE)
target_compile_options(zernix_test_main PUBLIC -UNDEBUG)
if(NOT MSVC)
  target_compile_options(zernix_test_main PRIVATE -O0)
endif()

# Each program is one translation unit, so its files share their template instantiations.
function(zernix_test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;TAGS")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE zernix_test_main)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(tag IN LISTS arg_TAGS)
    add_test(NAME ${name}.${tag} COMMAND ${name} "[${tag}]~[sweep]")
    set_tests_properties(${name}.${tag} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

function(zernix_sweep name)
  add_test(NAME ${name}.sweep COMMAND ${name} "[sweep]")
  set_tests_properties(${name}.sweep PROPERTIES LABELS sweep)
endfunction()

include(docs.cmake)
zernix_docs_source(manual README.md docs/conventions.md docs/evaluating.md docs/fitting.md docs/torus.md docs/transforms.md)

zernix_test_program(radial_tests
  SOURCES arguments_test.cpp layouts_test.cpp modes_test.cpp orderings_test.cpp polynomial_test.cpp
          radial_test.cpp radial_accuracy_test.cpp toroidal_modes_test.cpp
  TAGS accuracy arguments modes orderings polynomial radial toroidal_modes)
zernix_sweep(radial_tests)

option(ZERNIX_TEST_RADIAL_ONLY "Leave out the slowest programs to compile" OFF)
if(NOT ZERNIX_TEST_RADIAL_ONLY)
  zernix_test_program(basis_tests
    SOURCES basis_test.cpp complex_basis_test.cpp convert_test.cpp fit_test.cpp fitter_test.cpp
            fourier_zernike_test.cpp map_file_test.cpp newton_form_test.cpp orthonormalize_test.cpp
            pixel_grid_test.cpp quadrature_test.cpp tensor_grid_test.cpp transforms_test.cpp ${manual}
    TAGS basis complex_basis convert data docs fit fitter fourier_zernike map_file orthonormalize pixel_grid
         quadrature tensor_grid transforms)
  target_link_libraries(basis_tests PRIVATE zernix_example_common)
  zernix_sweep(basis_tests)

  zernix_test_program(cuda_host_tests SOURCES cuda/on_host_test.cpp TAGS cuda_on_host)
endif()

zernix_test_program(precision_tests SOURCES precision_test.cpp TAGS precision tape)
find_library(ZERNIX_ADOLC_LIBRARY adolc)
if(ZERNIX_ADOLC_LIBRARY AND NOT CMAKE_CROSSCOMPILING)
  target_link_libraries(precision_tests PRIVATE ${ZERNIX_ADOLC_LIBRARY})
  target_compile_definitions(precision_tests PRIVATE ZERNIX_HAS_ADOLC)
endif()

if(ZERNIX_HAS_CUDA)
  zernix_docs_source(cuda_manual docs/cuda.md)
  set_source_files_properties(${cuda_manual} PROPERTIES LANGUAGE CUDA)
  zernix_test_program(cuda_device_tests SOURCES cuda/on_device_test.cu ${cuda_manual} TAGS device no_device)
  target_link_libraries(cuda_device_tests PRIVATE zernix::cuda)
  file(CONFIGURE OUTPUT header_alone.cu CONTENT "#include <zernix/cuda.hpp>\n")
  add_library(cuda_header_alone OBJECT ${CMAKE_CURRENT_BINARY_DIR}/header_alone.cu)
  target_link_libraries(cuda_header_alone PRIVATE zernix::cuda zernix_development)
  set_target_properties(cuda_header_alone PROPERTIES CUDA_ARCHITECTURES 80-virtual)
endif()

if(ZERNIX_BUILD_EXAMPLES AND NOT MSVC)
  zernix_test_program(fast_math_tests SOURCES fast_math_test.cpp TAGS fast_math)
  target_compile_options(fast_math_tests PRIVATE -ffast-math -fno-finite-math-only)
endif()

if(ZERNIX_TEST_DISPATCH)
  include(dispatch.cmake)
endif()
if(ZERNIX_BUILD_EXAMPLES)
  include(programs.cmake)
  include(refusals.cmake)
endif()
