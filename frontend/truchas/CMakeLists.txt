deckfn_dialect(truchas .)
