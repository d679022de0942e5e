deckfn_test(emit)
add_dependencies(emit_test deckfn_rt deckfn_rt_static)
