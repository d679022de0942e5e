#pragma once

#include <optional>

#include "ir/math/toolkit.h"

/// Correctly rounded division by a value that is known in advance, with fused multiply-adds in place of the
/// divider. Both methods are from Brisebarre, Muller and Raina.
namespace deckfn::codegen {

/// Divisors and quotients outside this range are left to the divider.
inline constexpr double smallest_safe = 0x1p-400;
inline constexpr double largest_safe = 0x1p400;

/// Only below this may a quotient from `exact_reciprocal` be wrong, because x * tail underflows.
inline constexpr double largest_inexact_quotient = 0x1p-890;

/// 1 / c in two parts, if fma(x, head, x * tail) is x / c for every x away from underflow and overflow.
/// Where there is a choice, both have the same sign.
[[nodiscard]] std::optional<ir::math::Pair<double>> exact_reciprocal(double c);

}  // namespace deckfn::codegen
