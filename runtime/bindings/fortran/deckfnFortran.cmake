# A compiled module suits only one compiler, so the project that uses deckfn builds it from the source.
# deckfn_add_fortran(name library source) defines deckfn::name, if that project has Fortran.
function(deckfn_add_fortran name library source)
  if(NOT CMAKE_Fortran_COMPILER_LOADED OR TARGET deckfn::${name})
    return()
  endif()
  set(modules ${CMAKE_CURRENT_BINARY_DIR}/deckfn_${name}_modules)
  add_library(deckfn_${name} STATIC EXCLUDE_FROM_ALL ${source})
  add_library(deckfn::${name} ALIAS deckfn_${name})
  set_target_properties(deckfn_${name} PROPERTIES Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(deckfn_${name} INTERFACE $<BUILD_INTERFACE:${modules}>)
  target_link_libraries(deckfn_${name} PUBLIC ${library})
endfunction()
