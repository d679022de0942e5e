deckfn_library(deckfn_codegen FOLDERS . USES deckfn_codegen_headers deckfn_ir)

add_subdirectory(source)
add_subdirectory(tape)

deckfn_library(deckfn_llvm FOLDERS llvm USES deckfn_codegen)
target_include_directories(deckfn_llvm SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(deckfn_llvm PRIVATE ${DECKFN_LLVM_LIBRARIES})
list(TRANSFORM DECKFN_LLVM_BACK_ENDS PREPEND DECKFN_HAS_ OUTPUT_VARIABLE back_ends)
set_source_files_properties(llvm/backend.cpp PROPERTIES COMPILE_DEFINITIONS "${back_ends}")
# These two share few headers with the rest, so they build beside it.
set_source_files_properties(llvm/jit.cpp llvm/backend.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
