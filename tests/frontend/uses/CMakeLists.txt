deckfn_test(uses)
