deckfn_test(emit)
add_dependencies(emit_test deckfn_rt deckfn_rt_static)
list(JOIN OpenMP_CXX_LIBRARIES " " openmp_libraries)
target_compile_definitions(emit_test PRIVATE OPENMP_LIBRARIES="${openmp_libraries}")
