add_executable(consumer ../../consumer/main.cpp)
target_link_libraries(consumer PRIVATE optics)
set_target_properties(consumer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
