#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "ir/math/libm.h"
#include "ir/math/toolkit.h"
#include "ir/support/diagnostic.h"

namespace deckfn::ir::math {

/// The primitive operations on doubles. This Machine defines what each of them means.
class Scalar {
 public:
  using Real = double;
  using Mask = bool;

  explicit Scalar(bool fused) : fused_(fused) {}

  [[nodiscard]] bool fused() const { return fused_; }
  /// a * b + c, rounded once if the machine has FMA and twice if not.
  [[nodiscard]] Real mad(Real a, Real b, Real c) const { return fused_ ? std::fma(a, b, c) : (a * b) + c; }

  static Real select(Mask condition, Real yes, Real no) { return condition ? yes : no; }
  static Real abs(Real x) { return std::abs(x); }
  static Real sqrt(Real x) { return std::sqrt(x); }
  static Real copysign(Real magnitude, Real sign) { return std::copysign(magnitude, sign); }
  static Mask sign_bit(Real x) { return std::signbit(x); }
  /// One of floor, ceil, trunc and round.
  static Real to_whole(Op op, Real x) {
    if (op == Op::floor) return std::floor(x);
    if (op == Op::ceil) return std::ceil(x);
    return op == Op::trunc ? std::trunc(x) : std::nearbyint(x);
  }

  /// x with its magnitude cut to `limit`. What NaN gives is left open.
  static Real clamp_magnitude(Real x, double limit) { return std::clamp(x, -limit, limit); }
  /// The entry that the lowest four bits of `key` number.
  static Real pick(const Table16& table, Real key) { return table[std::bit_cast<std::uint64_t>(key) & 15]; }
  static Mask lowest_bit(Real key) { return (std::bit_cast<std::uint64_t>(key) & 1) != 0; }
  static Real negate_if_lowest_bit(Real x, Real key) { return lowest_bit(key) ? -x : x; }

  /// x * 2^floor(n), rounded once, or 0 where `vanishes`. n is a multiple of 1/16 or infinite, and NaN if x
  /// is. x lies between 2^-64 and 2^64.
  static Real scale(Real x, Real n, Mask vanishes = false) {
    if (vanishes) return 0;
    return std::isnan(n) ? n : std::ldexp(x, static_cast<int>(std::floor(std::clamp(n, -2000.0, 2000.0))));
  }

  /// x = mantissa * 2^exponent with the mantissa in [0.75, 1.5). Zero and infinity have mantissa 1 and an
  /// infinite exponent. A negative x has a NaN mantissa, and NaN gives two.
  static Split<Real> decompose(Real x) {
    if (!(x >= 0)) return {not_a_number, not_a_number};
    if (x == 0 || x == infinity) return {1, x == 0 ? -infinity : infinity};
    int exponent = 0;
    const double mantissa = std::frexp(x, &exponent);
    return mantissa < 0.75 ? Split<Real>{2 * mantissa, exponent - 1.0}
                           : Split<Real>{mantissa, exponent + 0.0};
  }

  /// select(rare, other(), usual), where a vector machine runs `other` only if some lane needs it.
  template <class Other>
  static Real rarely(Mask rare, Real usual, Other other) {
    return rare ? other() : usual;
  }

  static Real libm(Op op, Real a, Real b = 0, Real c = 0) {
    const LibmFunction function = libm_function(op);
    if (function.unary) return function.unary(a);
    ensure(function.binary || function.ternary, "an operation has no meaning");
    return function.binary ? function.binary(a, b) : function.ternary(a, b, c);
  }

 private:
  bool fused_;
};

}  // namespace deckfn::ir::math
