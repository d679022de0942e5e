deckfn_library(deckfn_points FOLDERS points USES deckfn_tools_headers deckfn_support)

# The command reaches decks only through the C ABI.
deckfn_sources(command_sources cli)
add_executable(deckfn_command ${command_sources})
set_target_properties(deckfn_command PROPERTIES OUTPUT_NAME deckfn)
target_link_libraries(deckfn_command PRIVATE deckfn deckfn_points CLI11::CLI11)

deckfn_add_folders()
