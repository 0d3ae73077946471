# A static library that links a component of zernix privately, and is itself installed. It holds the
# consumer's main().
cmake_minimum_required(VERSION 3.25)
project(middle LANGUAGES CXX)
find_package(zernix CONFIG REQUIRED COMPONENTS ${COMPONENT})

add_library(middle STATIC ../consumer/main.cpp)
target_link_libraries(middle PRIVATE zernix::${COMPONENT})
target_compile_definitions(middle PRIVATE $<$<STREQUAL:${COMPONENT},dispatch>:WITH_DISPATCH>)
set_target_properties(middle PROPERTIES OPTIMIZE_DEPENDENCIES ON)

file(CONFIGURE OUTPUT middle-config.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
find_dependency(zernix COMPONENTS @COMPONENT@)
include("${CMAKE_CURRENT_LIST_DIR}/middle-targets.cmake")
]])
install(TARGETS middle EXPORT middle-targets)
install(EXPORT middle-targets NAMESPACE middle:: DESTINATION share/cmake/middle)
install(FILES ${PROJECT_BINARY_DIR}/middle-config.cmake DESTINATION share/cmake/middle)
