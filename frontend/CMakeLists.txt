deckfn_library(deckfn_frontend_shared FOLDERS shared USES deckfn_frontend_headers deckfn_ir PkgConfig::FYAML)

deckfn_library(deckfn_frontend FOLDERS . expression irtext USES deckfn_frontend_shared)

# deckfn_dialect(name folder...) makes a dialect's folders a library of their own.
function(deckfn_dialect name)
  deckfn_library(deckfn_${name} FOLDERS ${ARGN} USES deckfn_frontend_shared)
  target_link_libraries(deckfn_frontend PUBLIC deckfn_${name})
endfunction()

deckfn_add_folders()
