find_package(ZLIB REQUIRED)
deckfn_library(deckfn_plot FOLDERS . USES deckfn_tools_headers deckfn_support ZLIB::ZLIB)
target_link_libraries(deckfn_command PRIVATE deckfn_plot)
