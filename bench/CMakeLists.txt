zernix_require(benchmark)

function(zernix_benchmark name)
  add_executable(${name} EXCLUDE_FROM_ALL ${ARGN})
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE zernix_development Boost::headers benchmark::benchmark_main)
endfunction()

zernix_benchmark(benchmarks radial.cpp basis.cpp everyday.cpp fit.cpp images.cpp stars.cpp transforms.cpp)
set_target_properties(benchmarks PROPERTIES UNITY_BUILD ON)

# The same jobs from a native file, and from a baseline file through zernix::dispatch.
zernix_benchmark(dispatch_benchmarks dispatch_native.cpp dispatch.cpp)
target_link_libraries(dispatch_benchmarks PRIVATE zernix::dispatch)
if(TARGET zernix_avx2 AND NOT MSVC)
  set_source_files_properties(dispatch.cpp PROPERTIES COMPILE_OPTIONS -march=x86-64)
  foreach(target zernix_baseline zernix_avx2 zernix_avx512)
    target_compile_options(${target} BEFORE PRIVATE -march=x86-64)
  endforeach()
endif()

set(includes "$<TARGET_PROPERTY:zernix,INTERFACE_INCLUDE_DIRECTORIES>")
add_custom_target(compile_times USES_TERMINAL COMMAND_EXPAND_LISTS VERBATIM
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compile/run ${CMAKE_CXX_COMPILER} "-I$<JOIN:${includes},;-I>")

if(ZERNIX_HAS_CUDA)
  zernix_benchmark(gpu_benchmarks gpu.cu)
  target_link_libraries(gpu_benchmarks PRIVATE zernix::cuda)
  # Built with the tests, because clang-tidy, which checks the others, cannot read it.
  set_target_properties(gpu_benchmarks PROPERTIES EXCLUDE_FROM_ALL OFF)

  add_custom_target(kernel_report USES_TERMINAL COMMAND_EXPAND_LISTS VERBATIM WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND python -m kernels.report ${CMAKE_CUDA_COMPILER} -std=c++20 -DEIGEN_NO_CUDA "-I$<JOIN:${includes},;-I>"
            kernels/census.cu)
endif()

add_executable(accuracy_sweep EXCLUDE_FROM_ALL accuracy_sweep.cpp)
target_include_directories(accuracy_sweep PRIVATE .)
target_link_libraries(accuracy_sweep PRIVATE zernix_reference)

if(ZERNIX_BUILD_PYTHON)
  zernix_require(nanobind)
  nanobind_add_module(referee NOMINSIZE NB_SUPPRESS_WARNINGS compare/referee.cpp)
  set_target_properties(referee PROPERTIES EXCLUDE_FROM_ALL ON)
  target_include_directories(referee PRIVATE .)
  target_link_libraries(referee PRIVATE zernix_reference)
  # Tuned for AMD, GCC leaves some sums unfused. An ill-conditioned fit agrees with the package's only if both round alike.
  target_compile_options(referee PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=avoid-fma-max-bits=0>)
endif()
