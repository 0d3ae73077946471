cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(SUBDIRECTORY)
  add_subdirectory(${SUBDIRECTORY} zernix)
elseif(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(zernix GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(zernix)
else()
  find_package(zernix 0.1 CONFIG REQUIRED)
endif()

if(TARGET radial_tests OR TARGET demo)
  message(FATAL_ERROR "zernix must build nothing of its own for a consumer")
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE zernix::zernix)
