#pragma once

#include <numbers>

#include "ir/math/coefficients.h"
#include "ir/math/toolkit.h"

/// exp and the hyperbolic functions, for all doubles: e^x = 2^n e^r, with n a multiple of 1/16.
namespace deckfn::ir::math {

/// Past these, e^x is infinite (even when halved) or 0.
inline constexpr double exp_overflows = 711;
inline constexpr double exp_vanishes = -746;

template <class R>
struct ExpReduction {
  /// Holds 16 n in its lowest bits.
  R key;
  R n;
  R r;
};

/// Caps an argument whose power goes to `scale`, unless that would hand the lane to other code anyway.
template <Machine M>
Real<M> short_of_overflow(M& m, Real<M> x) {
  if constexpr (requires { m.distrusts_extreme_scales(); }) {
    if (m.distrusts_extreme_scales()) return x;
  }
  return at_most(m, x, exp_overflows);
}

template <Machine M>
ExpReduction<Real<M>> reduce_exp(M& m, Real<M> x) {
  const Real<M> key = m.mad(x, std::numbers::log2e, sixteenth_shift);
  const Real<M> n = key - sixteenth_shift;
  return {key, n, m.mad(n, -ln2_parts[1], m.mad(n, -ln2_parts[0], x))};
}

/// 2^(n - floor n) e^r = head * (1 + tail), with the table's own rounding error made up for.
template <Machine M>
Pair<Real<M>> exp_fraction(M& m, const ExpReduction<Real<M>>& reduced) {
  const Real<M> r = reduced.r;
  const Real<M> correction = m.pick(exp_table_tail, reduced.key);
  return {m.pick(exp_table, reduced.key),
          r + m.mad(r * r, horner(m, r, expm1_series), m.mad(correction, r, correction))};
}

/// Within 1.5 ulp.
template <Machine M>
Real<M> exp(M& m, Real<M> x) {
  const auto [key, n, r] = reduce_exp(m, short_of_overflow(m, x));
  const Real<M> power = m.pick(exp_table, key);
  const Real<M> series = m.mad(horner(m, r, exp_series), r, 1.0);
  return m.scale(m.mad(power * r, series, power), n, x < exp_vanishes);
}

/// e^x - 1 from the parts of e^x, for x from 0 to 700.
template <Machine M>
Real<M> exp_less_one(M& m, const Pair<Real<M>>& fraction, Real<M> n) {
  const Real<M> power = m.scale(fraction.head, n);
  return m.mad(power, fraction.tail, power - 1.0);
}

/// tanh |x| = e / (e + 2), with e = e^(2|x|) - 1.
/// Within 3 ulp.
template <Machine M>
Real<M> tanh(M& m, Real<M> x) {
  const auto reduced = reduce_exp(m, at_most(m, m.abs(x + x), 40));
  const Real<M> e = exp_less_one(m, exp_fraction(m, reduced), reduced.n);
  return m.copysign(e / (e + 2.0), x);
}

/// sinh |x| = (e + e / (e + 1)) / 2, with e = e^|x| - 1.
/// Within 3 ulp.
template <Machine M>
Real<M> sinh(M& m, Real<M> x) {
  const Real<M> size = m.abs(x);
  const auto reduced = reduce_exp(m, short_of_overflow(m, size));
  const auto fraction = exp_fraction(m, reduced);
  const Real<M> e = exp_less_one(m, fraction, reduced.n);
  const auto half_exp = [&] {
    return m.scale(m.mad(fraction.head, fraction.tail, fraction.head), reduced.n - 1.0);
  };
  return m.copysign(m.rarely(size > 700.0, 0.5 * (e + e / (e + 1.0)), half_exp), x);
}

/// cosh x = h + 1 / (4h), with h = e^|x| / 2.
/// Within 1.5 ulp.
template <Machine M>
Real<M> cosh(M& m, Real<M> x) {
  const auto reduced = reduce_exp(m, short_of_overflow(m, m.abs(x)));
  const auto [head, tail] = exp_fraction(m, reduced);
  const Real<M> half = m.scale(m.mad(head, tail, head), reduced.n - 1.0);
  return at_least(m, half + 0.25 / half, 1);
}

}  // namespace deckfn::ir::math
