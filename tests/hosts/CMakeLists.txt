deckfn_test(hosts fmt::fmt) if (TARGET deckfn_python_module) add_dependencies(hosts_test deckfn_python_module)
    target_compile_definitions(hosts_test PRIVATE DECKFN_HAS_PYTHON) endif()
