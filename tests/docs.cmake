# Sets `variable` to a source file that makes a test of the C++ blocks of each named page, as it is
# and as it was in each release. A page's blocks run in order as one function, or as a program if
# they have a main().
function(zernix_docs_source variable)
  set(includes "#include \"support/catch.hpp\"\n#include \"support/compiled.hpp\"\n")
  set(tests [[
#if defined(__GNUC__) && !defined(__CUDACC__)  // a block may end with its result
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#endif
]])
  set(pages "")
  foreach(name IN LISTS ARGN)
    file(GLOB released RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/tests/released/*/${name}.md)
    string(REPLACE docs/readme README current docs/${name}.md)
    list(APPEND pages ${current} ${released})
  endforeach()
  foreach(page IN LISTS pages)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
    file(READ ${PROJECT_SOURCE_DIR}/${page} rest)
    set(code "")
    while(rest MATCHES "```cpp\n([^`]*)```(.*)")
      string(APPEND code "${CMAKE_MATCH_1}")
      set(rest "${CMAKE_MATCH_2}")
    endwhile()
    if(code STREQUAL "")
      message(FATAL_ERROR "${page} has no C++ blocks")
    endif()
    string(REGEX MATCHALL "#include [^\n]*\n" found "${code}")
    string(APPEND includes ${found})
    string(REGEX REPLACE "#include [^\n]*\n" "" code "${code}")
    string(MAKE_C_IDENTIFIER ${page} name)
    if(code MATCHES "int main")
      string(REPLACE "int main" "void ${name}" code "${code}")
    else()
      set(code "void ${name}() {\nusing namespace zernix;\n${code}}\n")
    endif()
    string(APPEND tests "${code}TEST_CASE(\"${page}\", \"[docs]\") { CHECK_NOTHROW(${name}()); }\n")
  endforeach()
  set(${variable} ${CMAKE_CURRENT_BINARY_DIR}/${variable}.cpp)
  file(CONFIGURE OUTPUT ${${variable}} CONTENT "// NOLINTBEGIN\n@includes@@tests@// NOLINTEND\n" @ONLY)
  return(PROPAGATE ${variable})
endfunction()
