#pragma once

#include <span>

#include "codegen/emit/lanes.h"

namespace deckfn::codegen {

/// The entries at `indices`, which must be in range.
Reals read_table(Lanes& lanes, std::span<const double> table, const Parts& indices);

/// How many of the sorted `knots` are below x or, if `inclusive`, not above it. It has no branch on x.
Parts search_table(Lanes& lanes, std::span<const double> knots, const Reals& x, bool inclusive);

}  // namespace deckfn::codegen
