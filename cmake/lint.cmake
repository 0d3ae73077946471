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

add_custom_target(lint
  COMMAND run-clang-tidy-19 -quiet -p ${PROJECT_BINARY_DIR} -config-file ${PROJECT_SOURCE_DIR}/.clang-tidy
  USES_TERMINAL)
add_dependencies(lint headers_alone)
