deckfn_test(points)
