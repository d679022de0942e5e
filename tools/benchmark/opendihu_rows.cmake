target_compile_definitions(deckfn_benchmark PRIVATE DECKFN_PYTHON_PACKAGE="${PROJECT_SOURCE_DIR}/runtime/bindings/python/deckfn")
