# The handles and the C ABI. They need neither LLVM nor a front end.
deckfn_library(deckfn_runtime_core OBJECT FOLDERS core externals image USES deckfn_runtime_headers deckfn_codegen_headers deckfn_ir)
target_include_directories(deckfn_runtime_core PUBLIC include)
target_link_libraries(deckfn_runtime_core PUBLIC OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
target_compile_definitions(deckfn_runtime_core PRIVATE DECKFN_VERSION_STRING="${PROJECT_VERSION}")
find_path(DECKFN_XXHASH_DIR xxhash.h REQUIRED)
target_include_directories(deckfn_runtime_core SYSTEM PRIVATE ${DECKFN_XXHASH_DIR})

deckfn_library(deckfn_process FOLDERS process USES deckfn_runtime_headers deckfn_ir)

# An emitted file's own symbols hold a few lines of assembly.
target_link_libraries(deckfn_codegen PRIVATE LLVM${LLVM_NATIVE_ARCH}AsmParser)

set(exports_map ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
deckfn_sources(jit_sources jit cache emit)
add_library(deckfn SHARED ${jit_sources})
add_library(deckfn::deckfn ALIAS deckfn)
target_link_libraries(deckfn PRIVATE deckfn_runtime_core deckfn_frontend deckfn_codegen deckfn_process)
target_include_directories(deckfn PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# nodelete: the JIT's session lasts as long as the process. The build id is part of the cache's keys.
target_link_options(deckfn PRIVATE LINKER:--version-script=${exports_map} LINKER:-z,nodelete LINKER:--build-id)
set_target_properties(deckfn PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports_map})

deckfn_add_folders()
