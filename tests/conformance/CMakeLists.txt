# Each folder below this one that has a cases.jsonl is a suite, and becomes a test.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cases.jsonl)
set(without "")
if(NOT TARGET deckfn_exodus_module)
  set(without --without-exodus)
endif()

foreach(cases ${suites})
  get_filename_component(suite ${cases} DIRECTORY)
  add_test(NAME Conformance.${suite} COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py ${without}
                                             $<TARGET_FILE:deckfn_command> ${CMAKE_CURRENT_SOURCE_DIR}/${suite})
  set_tests_properties(Conformance.${suite} PROPERTIES TIMEOUT ${test_seconds} SKIP_RETURN_CODE 77)
endforeach()
