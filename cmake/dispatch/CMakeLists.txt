# The library behind zernix::dispatch. It has a directory of its own so that it can refuse some of
# the user's flags.

# Always optimised and inlined, or small shared helpers would be emitted with these instructions.
if(MSVC)
  foreach(flags CMAKE_CXX_FLAGS CMAKE_CXX_FLAGS_DEBUG CMAKE_CXX_FLAGS_RELWITHDEBINFO CMAKE_CXX_FLAGS_MINSIZEREL)
    string(REGEX REPLACE "[-/](RTC[1csu]+|Od|Ob[01]|ZI|JMC)" "" ${flags} "${${flags}}")
  endforeach()
  set(CMAKE_MSVC_RUNTIME_CHECKS "")
  set(always /O2 /Ob2 /fp:precise)
  set(avx2 /arch:AVX2)
  set(avx512 /arch:AVX512)
else()
  set(always -O2 -fno-fast-math)
  set(avx2 -mbmi -mavx2 -mfma -mno-avx512f) # BMI shortens the inner loop of a series on the torus
  set(avx512 -mbmi -mfma -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
endif()

if(APPLE AND "x86_64" IN_LIST CMAKE_OSX_ARCHITECTURES)
  set(x86_64 ON)
  list(TRANSFORM avx2 PREPEND "SHELL:-Xarch_x86_64 ")
  list(TRANSFORM avx512 PREPEND "SHELL:-Xarch_x86_64 ")
else()
  include(CheckCXXSourceCompiles)
  check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64) || defined(_M_ARM64EC)
#error
#endif
int main() {}" ZERNIX_TARGETS_X86_64)
  set(x86_64 ${ZERNIX_TARGETS_X86_64})
endif()
set(levels baseline) # first, so that the linker prefers its copy of anything shared
if(x86_64)
  list(APPEND levels avx2 avx512)
endif()

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
add_library(zernix_dispatch STATIC select.cpp)
target_link_libraries(zernix_dispatch PUBLIC zernix::zernix)
foreach(level IN LISTS levels)
  add_library(zernix_${level} OBJECT)
  set(parts 1 2)
  if(NOT level MATCHES 512)
    list(APPEND parts 3)
  endif()
  foreach(part IN LISTS parts)
    file(CONFIGURE OUTPUT part_${part}.cpp CONTENT
      "#define ZERNIX_JOBS ZERNIX_JOBS_OF_PART_${part}\n#include \"${CMAKE_CURRENT_SOURCE_DIR}/jobs.cpp\"\n")
    target_sources(zernix_${level} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/part_${part}.cpp)
  endforeach()
  target_link_libraries(zernix_${level} PRIVATE zernix::zernix)
  target_compile_definitions(zernix_${level} PRIVATE ZERNIX_DISPATCH_LEVEL=${level})
  target_compile_options(zernix_${level} PRIVATE ${always} ${${level}})
  target_sources(zernix_dispatch PRIVATE $<TARGET_OBJECTS:zernix_${level}>)
endforeach()
target_compile_definitions(zernix_baseline PRIVATE ZERNIX_DISPATCH_BASELINE)
