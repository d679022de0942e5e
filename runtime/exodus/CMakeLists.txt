pkg_check_modules(NETCDF IMPORTED_TARGET GLOBAL netcdf)
if(NOT NETCDF_FOUND)
  message(STATUS "deckfn: netCDF was not found, so Exodus fields are left out")
  return()
endif()

deckfn_module(exodus FOLDERS . USES deckfn_runtime_headers deckfn_ir PkgConfig::NETCDF ${CMAKE_DL_LIBS})
add_dependencies(deckfn deckfn_exodus_module)
