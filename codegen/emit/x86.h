#pragma once

#include <span>

#include "codegen/emit/lanes.h"

/// AVX-512 instructions that do a primitive in one or two steps, with the bits of the generic form.
namespace deckfn::codegen::x86 {

inline constexpr std::size_t largest_permuted_table = 32;

/// Reads a table that is held in registers. An index counts modulo 8, 16 or 32, whichever holds the table.
Reals permute(Lanes& lanes, std::span<const double> table, const Parts& indices);
Reals clamp_magnitude(Lanes& lanes, const Reals& x, double limit);
Reals scale(Lanes& lanes, const Reals& x, const Reals& n, const Truths& vanishes);
ir::math::Split<Reals> decompose(Lanes& lanes, const Reals& x);

}  // namespace deckfn::codegen::x86
