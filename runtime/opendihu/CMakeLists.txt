deckfn_library(deckfn_runtime_opendihu OBJECT FOLDERS . output
               USES deckfn_runtime_headers deckfn_codegen_headers deckfn_frontend_shared)
target_include_directories(deckfn_runtime_opendihu PRIVATE ../include)
target_link_libraries(deckfn PRIVATE deckfn_runtime_opendihu)
