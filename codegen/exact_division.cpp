#include "codegen/exact_division.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace deckfn::codegen {
namespace {

/// Whether fma(x, head, x * tail) is the correctly rounded x / c for every x, where head + tail is 1 / c to
/// twice the precision. The proof is by trying the few x that could fail:
///
/// 1. Before its last rounding, that sum is within a relative 2^-103 of x / c. So the two round alike unless
///    x / c is as near as that to a midpoint between two doubles.
/// 2. Exponents do not matter, so take the 53-bit significands X and C as integers. A midpoint is M / 2^k for
///    an odd M of 54 bits, with k = 53 or 54 as X is above or below C.
/// 3. X / C - M / 2^k = -d / (C 2^k), with the integer d = M C - X 2^k. By 1, only 0 < |d| <= 16 is a danger.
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

  const std::int64_t reach = 16 >> std::min(twos, 5);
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

std::optional<ir::math::Pair<double>> exact_reciprocal(double c) {
  if (std::isnan(c) || std::abs(c) <= smallest_safe || std::abs(c) >= largest_safe) return std::nullopt;
  const double nearest = 1 / c;
  const double toward_zero = std::fma(-c, nearest, 1) < 0 ? std::nextafter(nearest, 0.0) : nearest;
  for (const double head : {toward_zero, nearest}) {
    const double tail = std::fma(-c, head, 1) / c;
    if (tail != 0 && needs_no_correction(c, head, tail)) return ir::math::Pair<double>{head, tail};
  }
  return std::nullopt;
}

}  // namespace deckfn::codegen
