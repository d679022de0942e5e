#pragma once

#include <array>
#include <cstddef>
#include <limits>

#include "ir/math/machine.h"

/// Pieces that the maths functions share.
namespace deckfn::ir::math {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Adding one of these rounds to a whole number or a sixteenth, and leaves that count in the lowest bits.
inline constexpr double whole_shift = 0x1.8p52;
inline constexpr double sixteenth_shift = 0x1.8p48;

/// An unevaluated sum, for about twice the precision.
template <class R>
struct Pair {
  R head;
  R tail;
};

template <Machine M, std::size_t n>
Real<M> horner(M& m, Real<M> x, const std::array<double, n>& coefficients) {
  Real<M> sum = coefficients[n - 1];
  for (std::size_t k = n - 1; k-- > 0;) sum = m.mad(sum, x, coefficients[k]);
  return sum;
}

/// Horner's rule in x^2 over neighbouring pairs of terms: one more operation for half the latency.
template <Machine M, std::size_t n>
Real<M> horner_paired(M& m, Real<M> x, const std::array<double, n>& coefficients) {
  static_assert(n % 2 == 0);
  const Real<M> square = x * x;
  Real<M> sum = m.mad(x, coefficients[n - 1], coefficients[n - 2]);
  for (std::size_t k = n - 2; k > 0; k -= 2)
    sum = m.mad(sum, square, m.mad(x, coefficients[k - 1], coefficients[k - 2]));
  return sum;
}

/// These two keep a NaN.
template <Machine M>
Real<M> at_most(M& m, Real<M> x, double limit) {
  return m.select(x > limit, limit, x);
}

template <Machine M>
Real<M> at_least(M& m, Real<M> x, double limit) {
  return m.select(x < limit, limit, x);
}

/// a + b exactly, where |a| >= |b| or a is 0.
template <class R>
Pair<R> ordered_sum(R a, R b) {
  const R head = a + b;
  return {head, (a - head) + b};
}

/// a * b exactly, away from overflow and underflow. Without FMA this is Dekker's product.
template <Machine M>
Pair<Real<M>> exact_product(M& m, Real<M> a, Real<M> b) {
  using R = Real<M>;
  const R head = a * b;
  if (m.fused()) return {head, m.mad(a, b, -head)};
  const auto halves = [](R x) {
    const R scaled = x * 0x1.0000002p27;
    const R upper = scaled - (scaled - x);
    return Pair<R>{upper, x - upper};
  };
  const auto [a1, a2] = halves(a);
  const auto [b1, b2] = halves(b);
  return {head, (((a1 * b1 - head) + a1 * b2) + a2 * b1) + a2 * b2};
}

/// a * b + c where the terms nearly cancel, so that the product's rounding error must not be lost.
template <Machine M>
Real<M> cancelling_mad(M& m, Real<M> a, Real<M> b, Real<M> c) {
  if (m.fused()) return m.mad(a, b, c);
  const auto [head, tail] = exact_product(m, a, b);
  return (head + c) + tail;
}

}  // namespace deckfn::ir::math
