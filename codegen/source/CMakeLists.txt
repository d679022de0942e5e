deckfn_library(deckfn_source FOLDERS . USES deckfn_codegen)
