deckfn_test(coreform)
