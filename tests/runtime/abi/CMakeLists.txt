deckfn_test(abi)
