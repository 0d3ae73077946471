# The extension zernix._core. In a build tree, the package is put together beside it.
zernix_require(nanobind)
nanobind_add_module(_core FREE_THREADED NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN zernix
  src/algebra.cpp src/coefficients.cpp src/fits.cpp src/lists.cpp src/module.cpp src/plans.cpp src/xla/handlers.cpp
  src/xla/tables.cpp ${PROJECT_SOURCE_DIR}/cmake/dispatch/team.cpp)
# Its own team takes the place of the library's, which may be OpenMP's: that does not survive a fork.
target_compile_definitions(_core PRIVATE ZERNIX_OWN_THREADS)
target_link_libraries(_core PRIVATE zernix::dispatch $<TARGET_NAME_IF_EXISTS:zernix_development>)
set_target_properties(_core PROPERTIES UNITY_BUILD ON LIBRARY_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}/zernix>)
if(MSVC)
  target_compile_options(_core PRIVATE /bigobj)
else() # under the tests, the kernels that matter come optimised from zernix::dispatch
  target_compile_options(_core PRIVATE $<IF:$<BOOL:${ZERNIX_BUILD_TESTS}>,-O0,-O2>)
endif()

# Only the entry point is exported, so that no other module's copy of a template can take the place of this one's.
if(APPLE)
  target_link_options(_core PRIVATE LINKER:-exported_symbol,_PyInit__core)
elseif(UNIX)
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__core; local: *; };\n")
  target_link_options(_core PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
endif()

# The handlers of zernix.jax need XLA's headers, which come with jaxlib. XLA refuses a handler built from newer
# headers than its own, so under pip python/backend asks for the oldest jaxlib.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import jaxlib; print(next(iter(jaxlib.__path__)))"
                OUTPUT_VARIABLE jaxlib OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
cmake_path(SET jaxlib "${jaxlib}")
if(jaxlib AND EXISTS "${jaxlib}/include/xla/ffi/api/ffi.h")
  add_library(zernix_xla INTERFACE)
  target_include_directories(zernix_xla SYSTEM INTERFACE "${jaxlib}/include")
  target_link_libraries(_core PRIVATE zernix_xla)
  target_compile_definitions(_core PRIVATE ZERNIX_HAS_XLA)
else()
  message(STATUS "zernix: jaxlib was not found, so zernix.jax will run on plain JAX operations")
endif()

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION zernix)
  return()
endif()
file(GLOB package RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS zernix/*.py zernix/*.pyi zernix/jax/*.py)
foreach(file IN LISTS package)
  configure_file(${file} ${file} COPYONLY)
endforeach()
if(ZERNIX_BUILD_TESTS)
  add_test(NAME python.pytest COMMAND ${Python_EXECUTABLE} -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(python.pytest PROPERTIES ENVIRONMENT PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR})
endif()
