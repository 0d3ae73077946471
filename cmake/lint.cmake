# The target `lint`: each public header compiled alone, and clang-tidy on every translation unit.
file(GLOB headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/zernix/*.hpp)
list(REMOVE_ITEM headers zernix/cuda.hpp) # the tests compile it alone, with nvcc
set(alone)
foreach(header IN LISTS headers)
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  list(APPEND alone ${PROJECT_BINARY_DIR}/alone/${header}.cpp)
endforeach()
add_library(headers_alone OBJECT EXCLUDE_FROM_ALL ${alone})
target_link_libraries(headers_alone PRIVATE zernix_development)
set_target_properties(headers_alone PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# Sources that instantiate the same templates are checked as one file, so their helpers need distinct
# names. Each main() is renamed for its target.
function(zernix_lint_together name)
  set(text "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/${name}.cpp)
  target_compile_options(${name} PRIVATE -Wno-error=return-type) # a renamed main returns nothing
  zernix_take_jobs(${name} RADIAL FLOAT TORUS FIT)
  foreach(target IN LISTS ARGN)
    if(TARGET ${target})
      get_target_property(directory ${target} SOURCE_DIR)
      get_target_property(sources ${target} SOURCES)
      get_target_property(libraries ${target} LINK_LIBRARIES)
      string(MAKE_C_IDENTIFIER ${target}_main main)
      list(FILTER sources EXCLUDE REGEX TARGET_OBJECTS)
      foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${directory})
        string(APPEND text "#define main ${main}\n#include \"${source}\"\n#undef main\n")
      endforeach()
      foreach(library IN LISTS libraries)
        if(TARGET ${library}) # a found one is local to the directory that found it
          target_link_libraries(${name} PRIVATE ${library})
        endif()
      endforeach()
      target_include_directories(${name} PRIVATE ${directory} $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
      target_compile_definitions(${name} PRIVATE $<FILTER:$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>,EXCLUDE,TAKEN_JOBS>)
      set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    endif()
  endforeach()
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${text}" @ONLY)
endfunction()
if(TARGET mpi_fit) # for its headers to count as the system's
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
zernix_lint_together(lint_examples demo pyramid equilibrium flux_coordinates spot_diagram through_focus turbulence
                     mpi_fit zernix_example_common zernix_example_picture)
zernix_lint_together(lint_tool zernix_fit_readers zernix_fit_analysis zernix_fit_front zernix-fit tool_tests)
zernix_lint_together(lint_numbers radial_tests precision_tests properties_tests wide_tests unwritten_tests tape_tests)
zernix_lint_together(lint_topics modes_tests basis_tests torus_tests fit_tests transforms_tests manual_tests)
zernix_lint_together(lint_support zernix_reference zernix_integrals zernix_draws zernix_fit_draws zernix_test_main)
zernix_lint_together(lint_bench benchmarks dispatch_benchmarks accuracy_sweep)
zernix_lint_together(lint_python _core referee)
zernix_lint_together(lint_dispatch dispatch_tests team_tests dispatch_application dispatch_neighbour part_strict)

# These compile sources that another target compiles too.
foreach(target zernix_avx2 zernix_avx512 zernix_RADIAL_jobs zernix_DISC_jobs zernix_SLOPE_jobs zernix_FLOAT_jobs
               zernix_TORUS_jobs part_fast_math part_avx2 part_debug part_debug_avx2 nanobind-static nanobind-static-zernix)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endforeach()

# clang-tidy comes from pip: Debian's walks the system's headers too, and takes over twice as long.
# It borrows the compiler's omp.h.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-resource-dir OUTPUT_VARIABLE resources OUTPUT_STRIP_TRAILING_WHITESPACE)
add_custom_target(lint
  COMMAND run-clang-tidy.py -quiet -p ${PROJECT_BINARY_DIR} -config-file ${PROJECT_SOURCE_DIR}/.clang-tidy
          -extra-arg=-idirafter${resources}/include
          -extra-arg=-DEIGEN_DONT_VECTORIZE # less of Eigen to walk
  USES_TERMINAL)
add_dependencies(lint headers_alone)
