find_package(ZLIB REQUIRED)
deckfn_library(deckfn_plot FOLDERS . USES deckfn_tools_headers deckfn_frontend_shared ZLIB::ZLIB)
target_link_libraries(deckfn_command PRIVATE deckfn_plot)

# The command replaces a file as the library does, and the library does not export that.
target_sources(deckfn_plot PRIVATE ${PROJECT_SOURCE_DIR}/runtime/image/files.cpp)
target_link_libraries(deckfn_plot PUBLIC deckfn_runtime_headers)
