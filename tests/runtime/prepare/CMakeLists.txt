deckfn_test(prepare)
