deckfn_test(hosts fmt::fmt)
add_dependencies(hosts_test deckfn_rt)
if(TARGET deckfn_python_module)
  add_dependencies(hosts_test deckfn_python_module)
  target_compile_definitions(hosts_test PRIVATE DECKFN_HAS_PYTHON $<TARGET_PROPERTY:deckfn_python_module,COMPILE_DEFINITIONS>)
endif()
if(TARGET deckfn_python)
  add_dependencies(hosts_test deckfn_python)
  # All sources would take ten minutes. Run the script without a pattern for that.
  add_test(NAME HostBuild.WithoutUnity COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/without_unity.py ${PROJECT_BINARY_DIR} bindings/python)
  set_tests_properties(HostBuild.WithoutUnity PROPERTIES SKIP_RETURN_CODE 77)
endif()
target_compile_definitions(hosts_test PRIVATE DECKFN_TEST_PYTHON="${DECKFN_TEST_PYTHON}"
                                              DECKFN_HAS_EXODUS=$<TARGET_EXISTS:deckfn_exodus_module>)
