#pragma once

#include "codegen/llvm/lanes.h"

/// The code of codegen/exact_division.h. Lanes near underflow or overflow, and zeros with their sign, still
/// go to the divider.
namespace deckfn::codegen {

/// What is worked out ahead of the loop, for any uniform divisor.
struct Divisor {
  Reals reciprocal;
  /// The least size of a quotient that is safe; NaN if none is.
  Reals smallest_quotient;
};

[[nodiscard]] Divisor prepare_divisor(Lanes& lanes, const Reals& value);
[[nodiscard]] Reals divide(Lanes& lanes, const Reals& x, const Reals& by, const Divisor& divisor);
/// With the words of a Method::short_division.
[[nodiscard]] Reals divide(const Words& words, const Reals& x, const Reals& by);

}  // namespace deckfn::codegen
