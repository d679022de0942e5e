deckfn_library(deckfn_codegen FOLDERS . USES deckfn_codegen_headers deckfn_ir)

add_subdirectory(tape)

deckfn_library(deckfn_llvm FOLDERS llvm USES deckfn_codegen)
target_include_directories(deckfn_llvm SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
# The parser is for the few lines of assembly in an emitted file's own symbols.
target_link_libraries(deckfn_llvm PRIVATE ${DECKFN_LLVM_LIBRARIES} LLVM${LLVM_NATIVE_ARCH}AsmParser)
# These two share few headers with the rest, so they build beside it.
set_source_files_properties(llvm/jit.cpp llvm/backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
