#pragma once

#include "ir/math/near_one.h"

/// erf and erfc, for all doubles. Each has one formula for its whole range, since a vector would pay for
/// every piece.
namespace deckfn::ir::math {

/// Past these, erf is 1 and erfc is 0.
inline constexpr double erf_levels_off = 6;
inline constexpr double erfc_vanishes = 27.3;

/// erf |x| = 1 - e^-y, where y = -ln erfc |x| is smooth, and matters less the larger it is.
/// Within 3 ulp.
template <Machine M>
Real<M> erf(M& m, Real<M> x) {
  const Real<M> size = at_most(m, m.abs(x), erf_levels_off);
  return m.copysign(moderate_expm1(m, m.mad(-size, horner_split(m, size, erf_series), -size)), x);
}

/// erfc |x| = e^(-x^2) (1 + p) / (1 + 2|x|), where p stays between 0 and 0.3. One division gives both that
/// quotient and p's variable. The rounding errors of the quotient and of the square are made up for.
/// Within 3 ulp.
template <Machine M>
Real<M> erfc(M& m, Real<M> x) {
  using R = Real<M>;
  const auto vanishes = x > erfc_vanishes;
  const R size = m.abs(m.select(vanishes, 0.0, at_least(m, x, -erf_levels_off)));
  const R twice = size + size;
  const R shifted = size + 4.0;
  const R divisor = twice + 1.0;
  const R both = 1.0 / (shifted * divisor);
  const R t = (size * divisor) * both;
  const R inverse = shifted * both;
  const R p = t * horner(m, t - 0.5, erfc_series);
  const R head = m.mad(p, inverse, inverse);
  const R tail = (cancelling_mad(m, -twice, head, 1.0 - head) + p) * inverse;

  const auto square = exact_product(m, -size, size);
  const R n = doublings(m, square.head);
  const R growth =
      reduced_expm1(m, m.mad(n, -ln2_parts[0], square.head) + m.mad(n, -ln2_parts[1], square.tail));
  const R value = m.scale(head + m.mad(head + tail, growth, tail), n);
  return m.select(x < 0.0, 2.0 - value, m.select(vanishes, 0.0, value));
}

}  // namespace deckfn::ir::math
