# The libraries are all headers, so the system's serve for another target, but not from /usr/include,
# where they lie among glibc's.
set(CMAKE_PREFIX_PATH /usr/lib/x86_64-linux-gnu/cmake /usr)

file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/headers)
foreach(library boost catch2 fast_float xsimd)
  file(CREATE_LINK /usr/include/${library} ${CMAKE_BINARY_DIR}/headers/${library} SYMBOLIC)
endforeach()
set(CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES ${CMAKE_BINARY_DIR}/headers)
# CMake passes no option for an implicit directory. It finds those itself, so this is read again after.
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
set(CMAKE_PROJECT_zernix_INCLUDE ${CMAKE_CURRENT_LIST_FILE})
