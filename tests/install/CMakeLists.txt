add_test(NAME Install.MovedPrefix COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/moved_prefix.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${CMAKE_INSTALL_LIBDIR})
# A prefix with a sanitizer leads to its runtime, and the hosts that the test builds lack that.
set_tests_properties(Install.MovedPrefix PROPERTIES TIMEOUT ${test_seconds} DISABLED $<BOOL:${DECKFN_SANITIZER_RUNTIME}>)
add_test(NAME Install.SetupElsewhere COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/setup_elsewhere.sh ${PROJECT_SOURCE_DIR})
