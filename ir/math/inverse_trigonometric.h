#pragma once

#include <numbers>

#include "ir/math/coefficients.h"
#include "ir/math/toolkit.h"

/// asin, acos, atan and atan2, for all doubles.
namespace deckfn::ir::math {

inline constexpr double half_pi = std::numbers::pi / 2;

/// atan q for q in [0, 1], or its complement where `steep`.
template <Machine M>
Real<M> first_quadrant_angle(M& m, Real<M> q, Mask<M> steep) {
  const Real<M> square = q * q;
  const Real<M> angle = m.mad(q * square, horner_paired(m, square, atan_series), q);
  return m.select(steep, half_pi - angle, angle);
}

/// Within 3 ulp.
template <Machine M>
Real<M> atan(M& m, Real<M> x) {
  const Real<M> size = m.abs(x);
  const auto steep = size > 1.0;
  return m.copysign(first_quadrant_angle(m, m.select(steep, 1.0 / size, size), steep), x);
}

/// Within 3 ulp.
template <Machine M>
Real<M> atan2(M& m, Real<M> y, Real<M> x) {
  using R = Real<M>;
  const R rise = m.abs(y);
  const R run = m.abs(x);
  const auto steep = rise > run;
  const R ratio = m.select(steep, run, rise) / m.select(steep, rise, run);
  const R slope = first_quadrant_angle(m, ratio, steep);
  // Equal sides would be 0/0 or inf/inf at the extremes, and the diagonal should be exact.
  const R angle = m.select(rise == run, m.select(run == 0.0, 0.0, half_pi / 2), slope);
  return m.copysign(m.select(m.sign_bit(x), std::numbers::pi - angle, angle), y);
}

/// asin s, where s is |x| up to 1/2, and sqrt((1 - |x|) / 2) in the `outer` range.
template <Machine M>
Real<M> reduced_asin(M& m, Real<M> size, Mask<M> outer) {
  const Real<M> square = m.select(outer, m.mad(size, -0.5, 0.5), size * size);
  const Real<M> s = m.select(outer, m.sqrt(square), size);
  return m.mad(s * square, horner_paired(m, square, asin_series), s);
}

/// Within 2.5 ulp.
template <Machine M>
Real<M> asin(M& m, Real<M> x) {
  const Real<M> size = m.abs(x);
  const auto outer = size > 0.5;
  const Real<M> angle = reduced_asin(m, size, outer);
  return m.copysign(m.select(outer, m.mad(angle, -2.0, half_pi), angle), x);
}

/// Within 2 ulp.
template <Machine M>
Real<M> acos(M& m, Real<M> x) {
  const Real<M> size = m.abs(x);
  const auto outer = size > 0.5;
  const Real<M> angle = m.copysign(reduced_asin(m, size, outer), x);
  return m.select(outer, m.mad(angle, 2.0, m.select(x < 0.0, std::numbers::pi, 0.0)), half_pi - angle);
}

}  // namespace deckfn::ir::math
