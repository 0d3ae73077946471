# The tests that need only a compiler and the libraries of the tests.
zernix_topic(modes LIGHT
  SOURCES convert_test.cpp modes_test.cpp orderings_test.cpp polynomial_test.cpp toroidal_modes_test.cpp
  TAGS convert modes orderings polynomial toroidal_modes JOBS DISC)
zernix_topic(radial SWEEP
  SOURCES arguments_test.cpp layouts_test.cpp radial_test.cpp radial_accuracy_test.cpp
  TAGS accuracy arguments radial JOBS RADIAL FLOAT)
zernix_topic(basis
  SOURCES basis_test.cpp complex_basis_test.cpp newton_form_test.cpp pixel_grid_test.cpp stack_test.cpp tensor_grid_test.cpp
  TAGS basis complex_basis data pixel_grid stack tensor_grid JOBS RADIAL FLOAT FIT)
zernix_topic(torus SOURCES fourier_zernike_test.cpp series_test.cpp torus_fit_test.cpp TAGS data fourier_zernike series torus_fit
  JOBS RADIAL FIT LINK zernix_example_common)
zernix_topic(fit SWEEP
  SOURCES fit_test.cpp fitter_test.cpp orthonormalize_test.cpp
  TAGS fit fitter orthonormalize JOBS FIT)
zernix_topic(transforms SWEEP SOURCES algebra_test.cpp quadrature_test.cpp transforms_test.cpp
  TAGS algebra quadrature transforms JOBS DISC SLOPE)
zernix_topic(precision SOURCES precision_test.cpp TAGS precision)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address") # which is what finds a stray thread
  zernix_topic(cuda_host SOURCES cuda/on_host_test.cpp TAGS cuda_on_host)
endif()

set(pages conventions.md evaluating.md fitting.md torus.md transforms.md)
list(TRANSFORM pages PREPEND docs/ OUTPUT_VARIABLE current)
list(TRANSFORM pages PREPEND tests/released/ OUTPUT_VARIABLE released)
zernix_docs_source(manual README.md ${current} docs/recipes.md tests/released/readme.md ${released})
zernix_topic(manual LIGHT SOURCES ${manual} TAGS docs JOBS RADIAL FIT)
