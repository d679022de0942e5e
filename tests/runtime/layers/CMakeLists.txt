deckfn_test(layers)

enable_language(Fortran)
add_executable(fortran_test fortran_test.f90)
target_link_libraries(fortran_test PRIVATE deckfn::fortran)
# Optimised and trapping, as a solver is: an array that the compiler takes for untouched would show here.
target_compile_options(fortran_test PRIVATE "$<$<Fortran_COMPILER_ID:GNU>:-O2;-ffpe-trap=invalid,zero,overflow>")
set_target_properties(fortran_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME Fortran COMMAND fortran_test ${PROJECT_SOURCE_DIR}/examples/cavity.4C.yaml)

foreach(suite package docs)
  if(NOT DECKFN_TEST_PYTHON)
    deckfn_skipped_test(Python.${suite} "the Python package is not built")
    continue()
  endif()
  add_test(NAME Python.${suite} COMMAND "${DECKFN_TEST_PYTHON}" -B ${CMAKE_CURRENT_SOURCE_DIR}/python/${suite}_test.py
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(Python.${suite} PROPERTIES TIMEOUT ${test_seconds}
                       ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;DECKFN_BINARY_DIR=${PROJECT_BINARY_DIR}")
  if(DECKFN_SANITIZER_RUNTIME)
    set_property(TEST Python.${suite} PROPERTY ENVIRONMENT_MODIFICATION LD_PRELOAD=set:${DECKFN_SANITIZER_RUNTIME}
                                               ASAN_OPTIONS=string_append::detect_leaks=0)
  endif()
endforeach()
