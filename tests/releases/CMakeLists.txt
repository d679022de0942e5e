# A folder here is named for a released commit, and holds what that release stored and printed.
file(GLOB records RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */printed.txt)
list(TRANSFORM records REPLACE /.* "")
foreach(commit ${records})
  add_test(NAME Release.${commit} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try_release.sh ${commit} ${PROJECT_BINARY_DIR} "${DECKFN_TEST_PYTHON}")
  # Its hosts lack a sanitizer's runtime, and its files are for x86-64.
  set_tests_properties(Release.${commit} PROPERTIES TIMEOUT ${test_seconds} SKIP_RETURN_CODE 77
                       DISABLED $<OR:$<BOOL:${DECKFN_SANITIZER_RUNTIME}>,$<NOT:$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>>>)
endforeach()
