# zernix::dispatch, on this processor and on an emulated older one.
add_library(dispatch_neighbour OBJECT dispatch/neighbour.cpp)
target_link_libraries(dispatch_neighbour PRIVATE zernix_development)
target_compile_options(dispatch_neighbour PRIVATE -mavx2 -mfma)

zernix_docs_source(dispatch_manual installing)
zernix_topic(dispatch SOURCES $<TARGET_OBJECTS:dispatch_neighbour> dispatch/dispatch_test.cpp ${dispatch_manual}
             TAGS dispatch docs LINK zernix::dispatch)

find_program(ZERNIX_QEMU qemu-x86_64)
if(ZERNIX_QEMU)
  add_test(NAME dispatch.without_avx COMMAND ${ZERNIX_QEMU} -cpu Nehalem $<TARGET_FILE:dispatch_tests>)
  set_tests_properties(dispatch.without_avx PROPERTIES ENVIRONMENT ZERNIX_EXPECT_ISA=SSE2)
  # The processor has AVX2, but the system does not save its registers.
  add_test(NAME dispatch.without_xsave COMMAND ${ZERNIX_QEMU} -cpu Nehalem,+avx,+avx2,+fma $<TARGET_FILE:dispatch_tests>)
  set_tests_properties(dispatch.without_xsave PROPERTIES ENVIRONMENT ZERNIX_EXPECT_ISA=SSE2)
endif()

add_library(dispatch_application OBJECT dispatch/application.cpp)
target_link_libraries(dispatch_application PRIVATE zernix_development)
target_compile_options(dispatch_application PRIVATE -mavx2 -mfma)
add_executable(dispatch_with_avx2 $<TARGET_OBJECTS:dispatch_application>)
target_link_libraries(dispatch_with_avx2 PRIVATE zernix::dispatch)
add_test(NAME dispatch.other_flags COMMAND dispatch_with_avx2)
set_tests_properties(dispatch.other_flags PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME dispatch.symbols
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=$<TARGET_FILE:zernix_dispatch>
          -DAPPLICATION=$<TARGET_OBJECTS:dispatch_application> -P ${CMAKE_CURRENT_LIST_DIR}/symbols.cmake)
