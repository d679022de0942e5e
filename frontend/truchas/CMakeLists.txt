deckfn_dialect(truchas . prepare)
target_link_libraries(deckfn_truchas PUBLIC deckfn_formula)
