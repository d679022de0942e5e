#pragma once

#include <span>

#include "codegen/llvm/lanes.h"

namespace deckfn::codegen {

/// The entries at `indices`, which must be in range.
Reals read_table(Lanes& lanes, std::span<const double> table, const Parts& indices);

inline constexpr std::size_t columns_in_a_row = 4;

/// Whether tables of this size are best read by `read_rows`.
[[nodiscard]] bool reads_rows(const Lanes& lanes, std::size_t size);

/// Reads up to four tables of one size at the same indices. They are stored as rows, so that a point takes
/// one load and one cache line for all of them.
std::array<Reals, columns_in_a_row> read_rows(Lanes& lanes, std::span<const ir::Table* const> columns,
                                              const Parts& indices);

/// How many of the sorted `knots` are below x or, if `inclusive`, not above it. It has no branch on x.
Parts search_table(Lanes& lanes, std::span<const double> knots, const Reals& x, bool inclusive);

}  // namespace deckfn::codegen
