deckfn_test(ir deckfn_ir)
