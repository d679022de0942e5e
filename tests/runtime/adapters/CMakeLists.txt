deckfn_test(adapters)
target_include_directories(adapters_test PRIVATE ${PROJECT_SOURCE_DIR}/examples/4c/stand_in)
