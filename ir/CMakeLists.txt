deckfn_library(deckfn_support FOLDERS support USES deckfn_support_headers fmt::fmt ${CMAKE_DL_LIBS} pthread)
deckfn_library(deckfn_ir FOLDERS . USES deckfn_ir_headers deckfn_support)
