deckfn_test(plot deckfn_plot)
