if(NOT TARGET PkgConfig::NETCDF)
  message(STATUS "deckfn: netCDF was not found, so Exodus fields are left out")
  return()
endif()

deckfn_library(deckfn_netcdf FOLDERS netcdf USES deckfn_fields_headers deckfn_support PkgConfig::NETCDF)

add_executable(deckfn_netcdf_reader helper/main.cpp)
target_link_libraries(deckfn_netcdf_reader PRIVATE deckfn_netcdf)
set_target_properties(deckfn_netcdf_reader PROPERTIES OUTPUT_NAME netcdf-reader
                                                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/deckfn)
install(TARGETS deckfn_netcdf_reader DESTINATION ${CMAKE_INSTALL_LIBDIR}/deckfn)

deckfn_module(exodus FOLDERS . USES deckfn_netcdf)
add_dependencies(deckfn deckfn_exodus_module deckfn_netcdf_reader)
