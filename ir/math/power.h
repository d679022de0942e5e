#pragma once

#include <bit>
#include <cmath>

#include "ir/math/exponential.h"
#include "ir/math/logarithm.h"
#include "ir/op.h"

/// x^y for all doubles, with C99's special values.
namespace deckfn::ir::math {

/// From this size on, an exponent takes every base but 1 to 0 or infinity.
inline constexpr double huge_exponent = 0x1p64;

/// Corrects |x|^y where x is not positive and finite, or y is huge or NaN.
template <Machine M>
Real<M> pow_special(M& m, Real<M> x, Real<M> y, Real<M> magnitude) {
  using R = Real<M>;
  const R size = m.abs(x);
  const R limit = m.select(size > 1.0, m.select(y > 0.0, infinity, 0.0), m.select(y > 0.0, 0.0, infinity));
  R value = m.select(size == 0.0 || size == infinity || m.abs(y) >= huge_exponent, limit, magnitude);
  value = m.select(size == 1.0, 1.0, value);
  const auto whole = m.to_whole(Op::round, y) == y;
  const auto odd = whole && m.to_whole(Op::round, 0.5 * y) != 0.5 * y;
  value = m.select(odd, m.copysign(value, x), value);
  const auto undefined = (x < 0.0 && size < infinity && !whole) || !(size >= 0.0) || !(m.abs(y) >= 0.0);
  return m.select(y == 0.0 || x == 1.0, 1.0, m.select(undefined, not_a_number, value));
}

/// x^y = e^(y ln|x|), given that logarithm in long precision.
template <Machine M>
Real<M> pow_from_log(M& m, Real<M> x, Real<M> y, const Pair<Real<M>>& logarithm) {
  const auto product = exact_product(m, y, logarithm.head);
  auto reduced = reduce_exp(m, short_of_overflow(m, product.head));
  reduced.r = reduced.r + m.select(product.head > exp_overflows, 0.0, m.mad(y, logarithm.tail, product.tail));
  const auto [head, tail] = exp_fraction(m, reduced);
  const Real<M> magnitude = m.scale(m.mad(head, tail, head), reduced.n, product.head < exp_vanishes);
  const auto ordinary = x > 0.0 && x < infinity && m.abs(y) < huge_exponent;
  return m.rarely(!ordinary, magnitude, [&] { return pow_special(m, x, y, magnitude); });
}

/// Within 1.5 ulp.
template <Machine M>
Real<M> pow(M& m, Real<M> x, Real<M> y) {
  return pow_from_log(m, x, y, long_log(m, m.abs(x)));
}

/// Squares and multiplies the mantissa in long precision, so that 10^-6 is the double that 1e-6 is.
template <Machine M>
Real<M> pow_whole(M& m, Real<M> x, int n) {
  using R = Real<M>;
  const auto [mantissa, k] = m.decompose(m.abs(x));
  const auto count = static_cast<unsigned>(std::abs(n));
  const unsigned top = std::bit_floor(count);
  Pair<R> power = exact_product(m, mantissa, mantissa);
  for (unsigned bit = top / 2; bit > 0; bit /= 2) {
    if (bit != top / 2) {
      const auto square = exact_product(m, power.head, power.head);
      power = {square.head, m.mad(power.head + power.head, power.tail, square.tail)};
    }
    if ((count & bit) != 0) {
      const auto product = exact_product(m, power.head, mantissa);
      power = {product.head, m.mad(power.tail, mantissa, product.tail)};
    }
  }
  const auto reciprocal = [&] {
    const R estimate = 1.0 / power.head;
    const R excess = m.mad(estimate, power.tail, cancelling_mad(m, estimate, power.head, -1.0));
    return m.mad(-estimate, excess, estimate);
  };
  const R value = m.scale(n > 0 ? power.head + power.tail : reciprocal(), k * static_cast<double>(n));
  return count % 2 == 1 ? m.copysign(value, x) : value;
}

/// 2^(y k + y log2 c + y log2(1 + r)) for 1/16 <= |y| <= 8. The large terms cancel exactly against the
/// rounded exponent, and so small a y does not magnify the rest: no long logarithm is needed.
template <Machine M>
Real<M> pow_moderate(M& m, Real<M> x, double y) {
  using R = Real<M>;
  const auto [mantissa, unbounded_k] = m.decompose(x);
  const R k = m.clamp_magnitude(unbounded_k, 0x1p15);
  const R table_key = log_key(m, mantissa);
  const R r = cancelling_mad(m, mantissa, m.pick(log2_inverse, table_key), -1.0);
  const R coarse = m.pick(log2_table, table_key);
  const R fine = r * horner(m, r, log2_series);

  const R key = m.mad((k + coarse) + fine, y, sixteenth_shift);
  const R n = key - sixteenth_shift;
  const R g = m.mad(fine, y, cancelling_mad(m, coarse, y, cancelling_mad(m, k, y, -n)));
  const R head = m.pick(exp_table, key);
  const R tail = m.mad(g, horner(m, g, exp2_series), m.pick(exp_table_tail, key));
  return m.select(x == -infinity, y > 0 ? infinity : 0.0, m.scale(m.mad(head, tail, head), n));
}

/// The builder has already turned the whole powers from -1 to 5 into arithmetic.
/// Each of these forms is within 3 ulp.
template <Machine M>
Real<M> pow_constant(M& m, Real<M> x, double y) {
  const double size = std::abs(y);
  if (size == 0.5 || y == 1.5) {
    const Real<M> root = m.select(x == -infinity, infinity, m.abs(m.sqrt(x)));
    if (y == 1.5) return root * m.abs(x);
    return y > 0 ? root : 1.0 / root;
  }
  const bool whole = std::floor(y) == y;
  if (whole && size >= 2 && size <= 64) return pow_whole(m, x, static_cast<int>(y));
  if (!whole && size >= 0.0625 && size <= 8) return pow_moderate(m, x, y);
  return pow(m, x, y);
}

}  // namespace deckfn::ir::math
