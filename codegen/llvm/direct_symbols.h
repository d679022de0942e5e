#pragma once

#include <llvm/IR/Module.h>

#include "codegen/llvm/library_index.h"

namespace deckfn::codegen {

/// Adds the index's direct symbols, which reach the entries through `table`.
void add_direct_symbols(llvm::Module& module, const LibraryIndex& index, llvm::GlobalVariable* table);

}  // namespace deckfn::codegen
