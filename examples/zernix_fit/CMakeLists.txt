option(ZERNIX_INSTALL_FIT "Install zernix-fit; it needs ZERNIX_BUILD_EXAMPLES" OFF)

# From a file to a masked measurement and its circle.
file(GLOB formats CONFIGURE_DEPENDS formats/*.cpp)
add_library(zernix_fit_readers STATIC ${formats} choose_part.cpp mask.cpp no_data.cpp outline.cpp parts.cpp read.cpp
            strays.cpp table.cpp units.cpp)
target_link_libraries(zernix_fit_readers PUBLIC zernix_example_common)
set_target_properties(zernix_fit_readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

find_package(ZLIB QUIET)
find_path(ZERNIX_CFITSIO_DIR fitsio.h PATH_SUFFIXES cfitsio)
find_library(ZERNIX_CFITSIO_LIBRARY cfitsio)
if(ZLIB_FOUND AND ZERNIX_CFITSIO_DIR AND ZERNIX_CFITSIO_LIBRARY)
  target_include_directories(zernix_fit_readers SYSTEM PRIVATE ${ZERNIX_CFITSIO_DIR})
  target_link_libraries(zernix_fit_readers PRIVATE ${ZERNIX_CFITSIO_LIBRARY} ZLIB::ZLIB)
  target_compile_definitions(zernix_fit_readers PUBLIC ZERNIX_FIT_HAS_CFITSIO)
else()
  message(STATUS "zernix: no CFITSIO and zlib; zernix-fit will refuse FITS and gzip files")
endif()

# CMake's own module for HDF5 needs a C compiler.
find_path(ZERNIX_HDF5_DIR hdf5.h PATH_SUFFIXES hdf5/serial)
find_library(ZERNIX_HDF5_LIBRARY hdf5 PATH_SUFFIXES hdf5/serial)
if(ZERNIX_HDF5_DIR AND ZERNIX_HDF5_LIBRARY)
  target_include_directories(zernix_fit_readers SYSTEM PUBLIC ${ZERNIX_HDF5_DIR})
  target_link_libraries(zernix_fit_readers PUBLIC ${ZERNIX_HDF5_LIBRARY})
  target_compile_definitions(zernix_fit_readers PUBLIC ZERNIX_FIT_HAS_HDF5)
else()
  message(STATUS "zernix: no HDF5; zernix-fit will refuse .datx files")
endif()

if(ZERNIX_BUILD_EXAMPLES)
  zernix_require(cli11)
  zernix_require(json)
  add_library(zernix_fit_analysis STATIC analysis.cpp conic_null.cpp disc_points.cpp doubts.cpp gaps.cpp list_cover.cpp
    strehl.cpp)
  target_link_libraries(zernix_fit_analysis PUBLIC zernix_fit_readers)
  zernix_share_jobs(zernix_fit_analysis FIT)

  add_library(zernix_fit_front STATIC command.cpp figure.cpp report.cpp ticks.cpp)
  target_link_libraries(zernix_fit_front PUBLIC zernix_fit_analysis PRIVATE zernix_example_picture cli11 json)
  set_target_properties(zernix_fit_analysis zernix_fit_front PROPERTIES UNITY_BUILD ON)
  if(ZERNIX_BUILD_TESTS AND NOT MSVC)
    target_compile_options(zernix_fit_front PRIVATE -O0) # its options and JSON are slow to optimise
  endif()

  add_executable(zernix-fit main.cpp)
  target_link_libraries(zernix-fit PRIVATE zernix_fit_front)
  set_target_properties(zernix-fit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
  if(ZERNIX_INSTALL_FIT)
    install(TARGETS zernix-fit)
  endif()
endif()
