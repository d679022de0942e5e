#pragma once

#include <optional>

#include "codegen/llvm/lanes.h"

/// Correctly rounded division by a value that is known in advance, with fused multiply-adds in place of the
/// divider. Both methods are from Brisebarre, Muller and Raina. Lanes near underflow or overflow, and zeros
/// with their sign, still go to the divider.
namespace deckfn::codegen {

/// What is worked out ahead of the loop.
struct Divisor {
  Reals value;
  Reals reciprocal;
  /// The least size of a quotient that is safe; NaN if none is.
  Reals smallest_quotient;
  /// What the rounded reciprocal lacks, for a constant that needs no correcting step.
  std::optional<double> reciprocal_tail;
};

[[nodiscard]] Divisor prepare_divisor(Lanes& lanes, const Reals& value);
[[nodiscard]] Reals divide(Lanes& lanes, const Reals& x, const Divisor& divisor);

}  // namespace deckfn::codegen
