#include "codegen/llvm/division.h"

#include <bit>
#include <cmath>

#include "codegen/llvm/x86.h"

namespace deckfn::codegen {
namespace {

constexpr double smallest_safe = 0x1p-400;
constexpr double largest_safe = 0x1p400;

/// Whether fma(x, head, x * tail) is the correctly rounded x / c for every x, where head + tail is 1 / c to
/// twice the precision. The proof is by trying the few x that could fail:
///
/// 1. Before its last rounding, that sum is within a relative 2^-104 of x / c. So the two round alike unless
///    x / c is as near as that to a midpoint between two doubles.
/// 2. Exponents do not matter, so take the 53-bit significands X and C as integers. A midpoint is M / 2^k for
///    an odd M of 54 bits, with k = 53 or 54 as X is above or below C.
/// 3. X / C - M / 2^k = -d / (C 2^k), with the integer d = M C - X 2^k. By 1, only 0 < |d| <= 8 is a danger.
/// 4. So M C = d (mod 2^k). With C's factors of two divided out of all three, C has an inverse, and M is
///    d / C modulo 2^k. Each such M gives its X, which is tried against the divider.
bool needs_no_correction(double c, double head, double tail) {
  int exponent = 0;
  const auto significand = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(c), &exponent), 53));
  const int twos = std::countr_zero(significand);
  const std::uint64_t odd = significand >> twos;
  // Newton's method modulo 2^64. An odd number is its own inverse to 3 bits, and each step doubles them.
  std::uint64_t inverse = odd;
  for (int step = 0; step < 5; ++step) inverse *= 2 - (odd * inverse);

  const std::int64_t reach = 8 >> std::min(twos, 4);
  for (const int k : {53 - twos, 54 - twos}) {
    const std::uint64_t modulus = std::uint64_t{1} << k;
    for (std::int64_t d = -reach; d <= reach; ++d) {
      for (std::uint64_t m = static_cast<std::uint64_t>(d) * inverse % modulus;
           d != 0 && m < std::uint64_t{1} << 54; m += modulus) {
        const auto x = static_cast<double>(((static_cast<__int128_t>(m) * odd) - d) >> k);
        if (std::fma(x, head, x * tail) != x / c) return false;
      }
    }
  }
  return true;
}

}  // namespace

Divisor prepare_divisor(Lanes& lanes, const Reals& value) {
  const Reals size = value.lanes ? lanes.abs(value) : std::abs(value.number);
  const Truths safe = size > smallest_safe && size < largest_safe;
  Divisor divisor{value, 1.0 / value, lanes.select(safe, smallest_safe, ir::math::not_a_number), {}};
  if (!value.lanes && safe.truth) {
    const double head = divisor.reciprocal.number;
    const double tail = std::fma(-value.number, head, 1) / value.number;
    if (needs_no_correction(value.number, head, tail)) divisor.reciprocal_tail = tail;
  }
  return divisor;
}

Reals divide(Lanes& lanes, const Reals& x, const Divisor& divisor) {
  const auto on_divider = [&] { return x / divisor.value; };
  Reals quotient;
  if (divisor.reciprocal_tail) {
    const Reals small = x * *divisor.reciprocal_tail;
    quotient = lanes.mad(x, divisor.reciprocal, small);
    if (lanes.vectors_can(x86_exponents))
      return lanes.rarely(x86::is_extreme(lanes, small), quotient, on_divider);
  } else {
    // Markstein's step: the remainder of the estimate is exact, and corrects it.
    const Reals estimate = x * divisor.reciprocal;
    quotient = lanes.mad(lanes.mad(-estimate, divisor.value, x), divisor.reciprocal, estimate);
  }
  // An overflow on the way shows as NaN.
  return lanes.rarely(!(lanes.abs(quotient) >= divisor.smallest_quotient), quotient, on_divider);
}

}  // namespace deckfn::codegen
