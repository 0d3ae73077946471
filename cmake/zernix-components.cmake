# The parts of zernix that depend on the user's own toolchain. They are set up in the user's build,
# whether zernix is a subdirectory of it or an installed package.

# With no version: each of them refuses a request for another major version.
macro(zernix_find_dependencies command)
  if(NOT TARGET Eigen3::Eigen)
    cmake_language(CALL ${command} Eigen3 CONFIG ${ARGN})
  endif()
  if(NOT TARGET xsimd)
    cmake_language(CALL ${command} xsimd CONFIG ${ARGN})
  endif()
endmacro()

function(zernix_use_dependencies target)
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_link_libraries(${target} INTERFACE Eigen3::Eigen)
  # Only xsimd's headers: Debian's target also links to xtl, which its package does not bring.
  target_include_directories(${target} SYSTEM INTERFACE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

function(zernix_use_openmp target)
  if(ZERNIX_OPENMP OR NOT DEFINED ZERNIX_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
    endif()
  endif()
endfunction()

# zernix::dispatch: the hot kernels, once per instruction set. It is built only if linked.
function(zernix_add_dispatch)
  if(TARGET zernix::dispatch)
    return()
  endif()
  set(sources "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/dispatch")
  add_library(zernix_dispatch STATIC EXCLUDE_FROM_ALL "${sources}/select.cpp")
  add_library(zernix::dispatch ALIAS zernix_dispatch)
  target_link_libraries(zernix_dispatch PUBLIC zernix::zernix)
  set_target_properties(zernix_dispatch PROPERTIES POSITION_INDEPENDENT_CODE ON)

  include(CheckCXXSourceCompiles)
  check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}"
                            ZERNIX_TARGETS_X86_64)
  if(NOT ZERNIX_TARGETS_X86_64)
    return()
  endif()
  # Always optimised: otherwise small shared helpers would be emitted with these instructions.
  if(MSVC)
    set(avx2 /arch:AVX2 /Ob2)
    set(avx512 /arch:AVX512 /Ob2)
  else()
    set(avx2 -O2 -mavx2 -mfma -mno-avx512f)
    set(avx512 -O2 -mfma -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
  endif()
  foreach(level avx2 avx512)
    add_library(zernix_${level} OBJECT EXCLUDE_FROM_ALL "${sources}/kernels.cpp")
    target_link_libraries(zernix_${level} PRIVATE zernix::zernix)
    target_compile_definitions(zernix_${level} PRIVATE ZERNIX_DISPATCH_LEVEL=${level})
    target_compile_options(zernix_${level} PRIVATE ${${level}})
    set_target_properties(zernix_${level} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_sources(zernix_dispatch PRIVATE $<TARGET_OBJECTS:zernix_${level}>)
  endforeach()
endfunction()

# zernix::cuda: for targets with CUDA sources. The CUDA language brings its own runtime.
function(zernix_add_cuda)
  if(NOT TARGET zernix::cuda)
    add_library(zernix_cuda INTERFACE)
    add_library(zernix::cuda ALIAS zernix_cuda)
    target_link_libraries(zernix_cuda INTERFACE zernix::zernix)
    if(CMAKE_VERSION VERSION_LESS 3.25.2) # which does not know that nvcc has C++20
      target_compile_options(zernix_cuda INTERFACE $<$<COMPILE_LANGUAGE:CUDA>:-std=c++20>)
    else()
      target_compile_features(zernix_cuda INTERFACE cuda_std_20)
    endif()
  endif()
endfunction()
