pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
deckfn_test(codegen deckfn_llvm PkgConfig::MPFR)
