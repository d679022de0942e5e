#include "codegen/emit/division.h"

#include <bit>
#include <cmath>

#include "codegen/emit/x86.h"

namespace deckfn::codegen {
namespace {

constexpr double smallest_safe = 0x1p-400;
constexpr double largest_safe = 0x1p400;

/// Whether x * head + x * tail rounds as x / c does for every x. It is within 2^-104 of the quotient, so it
/// can fail only next to a midpoint: where the 53-bit significands X and C, and an odd M of 54 bits, have M C
/// - X 2^k = d for a d of at most 8. Those few X are found by a modular inverse, and tried.
bool needs_no_correction(double c, double head, double tail) {
  int exponent = 0;
  const auto significand = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(c), &exponent), 53));
  const int twos = std::countr_zero(significand);
  const std::uint64_t odd = significand >> twos;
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
    if (lanes.uses(Isa::avx512)) return lanes.rarely(x86::is_extreme(lanes, small), quotient, on_divider);
  } else {
    const Reals estimate = x * divisor.reciprocal;
    quotient = lanes.mad(lanes.mad(-estimate, divisor.value, x), divisor.reciprocal, estimate);
  }
  // An overflow on the way shows as NaN.
  return lanes.rarely(!(lanes.abs(quotient) >= divisor.smallest_quotient), quotient, on_divider);
}

}  // namespace deckfn::codegen
