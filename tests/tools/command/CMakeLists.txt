deckfn_test(command)
