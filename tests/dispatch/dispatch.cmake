# zernix::dispatch, on this processor and on emulated older ones.
add_library(dispatch_neighbour OBJECT dispatch/neighbour.cpp)
target_link_libraries(dispatch_neighbour PRIVATE zernix_development)
target_compile_options(dispatch_neighbour PRIVATE -mavx2 -mfma)

zernix_docs_source(dispatch_manual installing)
zernix_topic(dispatch SOURCES $<TARGET_OBJECTS:dispatch_neighbour> dispatch/dispatch_test.cpp ${dispatch_manual}
             TAGS dispatch docs LINK zernix::dispatch)

zernix_topic(team SOURCES dispatch/team_test.cpp ${PROJECT_SOURCE_DIR}/cmake/dispatch/team.cpp
             TAGS team LINK zernix::dispatch FLAGS ${zernix_unoptimised} -DZERNIX_OWN_THREADS)

find_program(ZERNIX_QEMU qemu-x86_64)
function(zernix_emulate name processor expected)
  add_test(NAME dispatch.${name} COMMAND ${ZERNIX_QEMU} -cpu ${processor} $<TARGET_FILE:dispatch_tests>)
  set_tests_properties(dispatch.${name} PROPERTIES ENVIRONMENT ZERNIX_EXPECT_ISA=${expected})
endfunction()
if(ZERNIX_QEMU)
  zernix_emulate(without_avx Nehalem SSE2)
  # The processor has AVX2, but the system does not save its registers.
  zernix_emulate(without_xsave Nehalem,+avx,+avx2,+fma,+bmi1,+bmi2 SSE2)
  zernix_emulate(without_bmi Nehalem,+avx,+avx2,+fma,+xsave SSE2)
  execute_process(COMMAND ${ZERNIX_QEMU} --version OUTPUT_VARIABLE banner)
  if(banner MATCHES "version ([0-9.]+)" AND CMAKE_MATCH_1 VERSION_GREATER_EQUAL 7.2) # the first with AVX2
    zernix_emulate(without_avx512 Nehalem,+avx,+avx2,+fma,+xsave,+bmi1,+bmi2 AVX2+FMA)
  endif()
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
          -DAPPLICATION=$<TARGET_OBJECTS:dispatch_application> -DMODULE=$<$<TARGET_EXISTS:_core>:$<TARGET_OBJECTS:_core>>
          -P ${CMAKE_CURRENT_LIST_DIR}/symbols.cmake)
