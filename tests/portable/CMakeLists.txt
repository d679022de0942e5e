deckfn_test(portable deckfn_ir)
