pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
deckfn_test(numbers deckfn_ir PkgConfig::MPFR)

add_library(numbers_routine MODULE data/routine.c)
set_target_properties(numbers_routine PROPERTIES C_VISIBILITY_PRESET default
                                                 LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_dependencies(numbers_test numbers_routine)
target_compile_definitions(numbers_test PRIVATE DECKFN_ROUTINE_LIBRARY="$<TARGET_FILE:numbers_routine>")
