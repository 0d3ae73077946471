# A project that knows only the installed library of ../middle.
cmake_minimum_required(VERSION 3.25)
project(third LANGUAGES CXX)
find_package(middle CONFIG REQUIRED)
file(CONFIGURE OUTPUT third.cpp CONTENT "int third;\n")
add_executable(consumer ${PROJECT_BINARY_DIR}/third.cpp)
target_link_libraries(consumer PRIVATE middle::middle)
