find_package(GTest REQUIRED)
include(GoogleTest)

set(test_seconds 600)
if(CMAKE_CROSSCOMPILING)
  set(test_seconds 3600)
endif()

# Optimising the tests would double their build and gain nothing.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-O0>)

deckfn_library(deckfn_test_support FOLDERS support USES deckfn deckfn_tests_headers GTest::gmock GTest::gtest_main)
target_compile_definitions(deckfn_test_support PUBLIC DECKFN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                      DECKFN_BINARY_DIR="${PROJECT_BINARY_DIR}"
                                                      DECKFN_IS_EMULATED=$<BOOL:${CMAKE_CROSSCOMPILING}>
                                                      DECKFN_SANITIZER_RUNTIME="${DECKFN_SANITIZER_RUNTIME}")
add_dependencies(deckfn_test_support deckfn_command)

# deckfn_test(name [target...]) makes one test program of the current folder's sources.
function(deckfn_test name)
  deckfn_sources(files .)
  add_executable(${name}_test ${files})
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name}_test PRIVATE deckfn_test_support ${ARGN})
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${test_seconds})
endfunction()

# deckfn_skipped_test(name reason) stands for tests that this build cannot have, so that ctest lists them as skipped.
function(deckfn_skipped_test name reason)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${reason}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped")
endfunction()

file(GLOB_RECURSE programs CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM programs ${CMAKE_CURRENT_LIST_FILE})
list(FILTER programs EXCLUDE REGEX "/data/[^/]*/CMakeLists.txt$")
foreach(program ${programs})
  get_filename_component(folder ${program} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
