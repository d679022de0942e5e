#include "codegen/llvm/division.h"

#include "codegen/exact_division.h"
#include "codegen/llvm/x86.h"

namespace deckfn::codegen {

Divisor prepare_divisor(Lanes& lanes, const Reals& value) {
  const Reals size = lanes.abs(value);
  const Truths safe = size > smallest_safe && size < largest_safe;
  return {1.0 / value, lanes.select(safe, smallest_safe, ir::math::not_a_number)};
}

Reals divide(Lanes& lanes, const Reals& x, const Reals& by, const Divisor& divisor) {
  // Markstein's step: the remainder of the estimate is exact, and corrects it. An overflow shows as NaN.
  const Reals estimate = x * divisor.reciprocal;
  const Reals quotient = lanes.mad(lanes.mad(-estimate, by, x), divisor.reciprocal, estimate);
  return lanes.rarely(!(lanes.abs(quotient) >= divisor.smallest_quotient), quotient, [&] { return x / by; });
}

Reals divide(const Words& words, const Reals& x, const Reals& by) {
  Lanes& lanes = words.lanes;
  const Reals small = x * words.real(1);
  const Reals quotient = lanes.mad(x, words.real(0), small);
  const Truths unsafe = lanes.vectors_can(x86_exponents) ? x86::is_extreme(lanes, small)
                                                         : !(lanes.abs(quotient) >= smallest_safe);
  return lanes.rarely(unsafe, quotient, [&] { return x / by; });
}

}  // namespace deckfn::codegen
