#pragma once

#include <span>

#include "codegen/llvm/lanes.h"

/// Quicker forms of some primitives, with the bits of the generic ones. All but `permute` need AVX-512.
namespace deckfn::codegen::x86 {

/// Reads a table that is held in registers. Of an index into 16 entries, only the lowest four bits count.
Reals permute(Lanes& lanes, std::span<const double> table, const Parts& indices);
/// Zero, subnormal or infinite.
Truths is_extreme(Lanes& lanes, const Reals& x);
Reals clamp_magnitude(Lanes& lanes, const Reals& x, double limit);
Reals scale(Lanes& lanes, const Reals& x, const Reals& n, const Truths& vanishes);
ir::math::Split<Reals> decompose(Lanes& lanes, const Reals& x);

}  // namespace deckfn::codegen::x86
