deckfn_dialect(fourc . named)
