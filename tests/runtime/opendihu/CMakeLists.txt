if(NOT TARGET deckfn_python_module)
  deckfn_skipped_test(OpenDiHu "the CPython module is not built")
  return()
endif()

deckfn_test(opendihu ${CMAKE_DL_LIBS})

add_executable(opendihu_host_example ${PROJECT_SOURCE_DIR}/examples/opendihu/host.c)
target_link_libraries(opendihu_host_example PRIVATE deckfn)
set_target_properties(opendihu_host_example PROPERTIES C_STANDARD 99 UNITY_BUILD OFF
                                                       RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(opendihu_test opendihu_host_example)

target_compile_definitions(opendihu_test PRIVATE DECKFN_EMBEDDED_PYTHON="${DECKFN_EMBEDDED_PYTHON}"
                                                 DECKFN_HOST_EXAMPLE="$<TARGET_FILE:opendihu_host_example>")
