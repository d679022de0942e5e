deckfn_library(deckfn_ir FOLDERS . USES deckfn_ir_headers fmt::fmt)
