#pragma once

#include <array>
#include <cstddef>
#include <limits>

/// Pieces that the maths functions share. M is a machine: see scalar.h.
namespace deckfn::ir::math {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Adding one of these rounds to a whole number or a sixteenth, and leaves that count in the lowest bits.
inline constexpr double whole_shift = 0x1.8p52;
inline constexpr double sixteenth_shift = 0x1.8p48;

using Table16 = std::array<double, 16>;

template <class M>
using Real = typename M::Real;

template <class R>
struct Split {
  R mantissa;
  R exponent;
};

/// An unevaluated sum, for about twice the precision.
template <class R>
struct Pair {
  R head;
  R tail;
};

/// Horner's rule over every `step`th coefficient from `first`.
template <class M, std::size_t n>
Real<M> horner(M& m, Real<M> x, const std::array<double, n>& coefficients, std::size_t first = 0,
               std::size_t step = 1) {
  std::size_t k = first + ((n - 1 - first) / step * step);
  Real<M> sum = coefficients[k];
  while (k > first) {
    k -= step;
    sum = m.mad(sum, x, coefficients[k]);
  }
  return sum;
}

/// Even and odd powers side by side: one more operation for half the latency.
template <class M, std::size_t n>
Real<M> horner_paired(M& m, Real<M> x, const std::array<double, n>& coefficients) {
  const Real<M> square = x * x;
  const Real<M> even = horner(m, square, coefficients, 0, 2);
  return m.mad(horner(m, square, coefficients, 1, 2), x, even);
}

/// These two keep a NaN.
template <class M>
Real<M> at_most(M& m, Real<M> x, double limit) {
  return m.select(x > limit, limit, x);
}

template <class M>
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
template <class M>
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
template <class M>
Real<M> cancelling_mad(M& m, Real<M> a, Real<M> b, Real<M> c) {
  if (m.fused()) return m.mad(a, b, c);
  const auto [head, tail] = exact_product(m, a, b);
  return (head + c) + tail;
}

}  // namespace deckfn::ir::math
