if(TARGET deckfn_exodus_module)
  deckfn_test(exodus PkgConfig::NETCDF fmt::fmt)
endif()
