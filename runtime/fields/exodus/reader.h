#pragma once

#include "runtime/fields/exodus/block.h"
#include "runtime/fields/exodus/selection.h"

namespace deckfn::exodus {

/// Throws for a node number that is out of range, for a coordinate that is missing or not finite, and for
/// quadrilaterals or triangles that do not lie at one z.
[[nodiscard]] Block read_block(const NetcdfFile& file, const Selection& chosen);

/// A value for each of `block.nodes`, or for each element. Throws if one that is needed was never written.
[[nodiscard]] std::vector<double> read_values(const NetcdfFile& file, const Selection& chosen,
                                              const Block& block);

}  // namespace deckfn::exodus
