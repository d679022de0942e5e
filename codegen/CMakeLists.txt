deckfn_library(deckfn_codegen FOLDERS . emit USES deckfn_codegen_headers deckfn_ir)
target_include_directories(deckfn_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(deckfn_codegen PRIVATE ${DECKFN_LLVM_LIBRARIES})
# These two share few headers with the rest, so they build beside it.
set_source_files_properties(jit.cpp backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
