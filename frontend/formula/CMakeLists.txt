deckfn_dialect(formula .)
