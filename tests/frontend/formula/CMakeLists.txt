pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
deckfn_test(formula PkgConfig::MUPARSER)
