# The tests that need only a compiler and the libraries of the tests. The longest to compile come first.
add_library(zernix_draws STATIC EXCLUDE_FROM_ALL properties/draws.cpp)
target_link_libraries(zernix_draws PUBLIC zernix_reference)
target_compile_options(zernix_draws PRIVATE ${zernix_unoptimised})
add_library(zernix_fit_draws STATIC EXCLUDE_FROM_ALL properties/fit_draws.cpp)
target_link_libraries(zernix_fit_draws PUBLIC zernix_reference)
if(NOT MSVC)
  target_compile_options(zernix_fit_draws PRIVATE -O1 -fno-sanitize=all)
endif()
zernix_topic(properties SWEEP SOURCES properties/every_fit_test.cpp properties/vectorised_test.cpp
  TAGS fits properties JOBS RADIAL FLOAT TORUS FIT LINK zernix_draws zernix_fit_draws)
# Some 150 kernels, of which precision_test.cpp has those that optimisation bears on.
zernix_topic(wide SOURCES properties/wide_test.cpp TAGS properties LINK zernix_draws
  FLAGS ${zernix_unoptimised})

zernix_docs_source(manual readme conventions diffraction evaluating fitting recipes torus transforms)
zernix_topic(manual LIGHT SOURCES umbrella_test.cpp ${manual} TAGS docs umbrella JOBS RADIAL TORUS FIT)

zernix_topic(radial SWEEP
  SOURCES arguments_test.cpp layouts_test.cpp pages_test.cpp radial_test.cpp radial_accuracy_test.cpp tile_test.cpp
  TAGS accuracy arguments pages radial tile JOBS RADIAL FLOAT)
zernix_topic(basis SWEEP
  SOURCES basis_test.cpp chords_test.cpp complex_basis_test.cpp newton_form_test.cpp pixel_grid_test.cpp stack_test.cpp
          families_test.cpp pixel_bits_test.cpp tensor_grid_test.cpp
  TAGS basis chords complex_basis data families pixel_grid stack tensor_grid JOBS RADIAL FLOAT FIT)
zernix_topic(torus SOURCES fourier_zernike_test.cpp series_test.cpp torus_fit_test.cpp
  TAGS data fourier_zernike series stack torus_fit JOBS RADIAL TORUS FIT LINK zernix_example_common)
zernix_topic(fit SWEEP
  SOURCES fit_test.cpp fit_routes_test.cpp fit_rules_test.cpp fitter_test.cpp image_fit_test.cpp
          folding_test.cpp obscuration_test.cpp orthonormalize_test.cpp product_test.cpp
  TAGS fit fit_routes fit_rules fitter folding image_fit obscuration orthonormalize product JOBS FIT)
zernix_topic(transforms SWEEP
  SOURCES algebra_test.cpp diffraction_test.cpp retrieval_test.cpp noise_test.cpp quadrature_test.cpp transforms_test.cpp limits_test.cpp
  TAGS algebra diffraction limits noise quadrature retrieval transforms JOBS FIT LINK zernix_integrals)
zernix_topic(precision SOURCES precision_test.cpp TAGS precision)
if(CMAKE_CXX_FLAGS MATCHES "ZERNIX_POISONED" OR ZERNIX_LINT)
  zernix_topic(unwritten SOURCES unwritten_test.cpp TAGS unwritten FLAGS -Wno-uninitialized)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang" AND NOT MSVC)
  zernix_topic(reordered SOURCES hosts/reordered_test.cpp TAGS reordered
               FLAGS -O2 -ffast-math -fno-finite-math-only -fno-sanitize=all)
endif()
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address") # which is what finds a stray thread
  zernix_topic(cuda_host SOURCES cuda/on_host_test.cpp TAGS cuda_on_host)
endif()

zernix_topic(modes LIGHT
  SOURCES convert_test.cpp modes_test.cpp once_test.cpp orderings_test.cpp polynomial_test.cpp toroidal_modes_test.cpp
  TAGS convert modes once orderings polynomial toroidal_modes JOBS FIT)
