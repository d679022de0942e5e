deckfn_test(fourc)
