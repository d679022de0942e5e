deckfn_dialect(opendihu .)
