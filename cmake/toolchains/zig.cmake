# Programs for CMAKE_CXX_COMPILER_TARGET, by the Clang and the libc++ of the Python package ziglang.
set(CMAKE_CXX_COMPILER python-zig c++)
set(CMAKE_CXX_FLAGS_INIT "-fno-sanitize=all -g0") # it would add both without optimisation
if(CMAKE_SYSTEM_NAME STREQUAL "Darwin") # its math.h takes a part of float.h, and libc++ then skips the rest
  string(APPEND CMAKE_CXX_FLAGS_INIT " -include __float_float.h")
endif()
set(CMAKE_CXX_ARCHIVE_CREATE "python-zig ar qcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
