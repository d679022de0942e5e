deckfn_dialect(fourc .)
