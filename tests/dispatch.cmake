# zernix::dispatch, on this processor and on emulated older ones.
add_library(dispatch_neighbour OBJECT dispatch_neighbour.cpp)
target_link_libraries(dispatch_neighbour PRIVATE zernix_development)
target_compile_options(dispatch_neighbour PRIVATE -mavx2 -mfma)

zernix_docs_source(dispatch_manual docs/installing.md)
zernix_test_program(dispatch_tests SOURCES $<TARGET_OBJECTS:dispatch_neighbour> dispatch_test.cpp ${dispatch_manual} TAGS dispatch docs)
target_link_libraries(dispatch_tests PRIVATE zernix::dispatch)

find_program(ZERNIX_QEMU qemu-x86_64)
if(ZERNIX_QEMU)
  add_test(NAME dispatch_tests.without_avx COMMAND ${ZERNIX_QEMU} -cpu Nehalem $<TARGET_FILE:dispatch_tests>)
  set_tests_properties(dispatch_tests.without_avx PROPERTIES ENVIRONMENT ZERNIX_EXPECT_ISA=SSE2)
endif()

add_test(NAME dispatch_tests.symbols
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=$<TARGET_FILE:zernix_dispatch>
          -P ${CMAKE_CURRENT_SOURCE_DIR}/dispatch_symbols.cmake)
