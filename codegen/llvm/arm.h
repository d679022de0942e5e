#pragma once

#include <span>
#include <vector>

#include "codegen/llvm/lanes.h"

/// NEON's forms of reading short tables and interleaved arrays.
namespace deckfn::codegen::arm {

/// Reads the first eight entries of a table from packed_for_registers, with one TBL.
Reals permute(Lanes& lanes, llvm::Value* table, const Parts& indices);

/// One vector for each of two to four arrays that lie interleaved from `address` on: LD2, LD3 or LD4.
std::vector<llvm::Value*> load_interleaved(Lanes& lanes, llvm::Value* address, std::size_t arrays);
void store_interleaved(Lanes& lanes, std::span<llvm::Value* const> columns, llvm::Value* address);

}  // namespace deckfn::codegen::arm
