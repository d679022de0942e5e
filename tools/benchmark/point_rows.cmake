target_include_directories(deckfn_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/examples/4c/stand_in)
