deckfn_test(truchas ${CMAKE_DL_LIBS})
