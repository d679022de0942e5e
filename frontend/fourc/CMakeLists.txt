deckfn_dialect(fourc . named uses)
