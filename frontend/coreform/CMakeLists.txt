find_package(Threads REQUIRED)
deckfn_library(deckfn_julia FOLDERS julia USES deckfn_frontend_shared Threads::Threads)

deckfn_dialect(coreform .)
target_link_libraries(deckfn_coreform PUBLIC deckfn_julia)
