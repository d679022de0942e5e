#pragma once

#include "codegen/llvm/lanes.h"

namespace deckfn::codegen {

/// The entries at `indices`, which must be in range. By scalar loads: on many Intel CPUs a security patch has
/// made gather instructions several times slower.
Reals gather_entries(Lanes& lanes, llvm::Value* table, const Parts& indices);

/// From 0 to `last`. NaN gives 0.
Reals clamped_index(Lanes& lanes, const Reals& index, const Reals& last);

/// Reads the columns of a Method::row.
std::array<Reals, columns_in_a_row> read_rows(Lanes& lanes, llvm::Value* rows, const Parts& indices);

/// How many of the sorted knots are below x or, if `inclusive`, not above it. It has no branch on x.
Parts search_table(const Words& words, const Method& method, const Reals& x, bool inclusive);

}  // namespace deckfn::codegen
