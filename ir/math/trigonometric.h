#pragma once

#include <cstdint>
#include <numbers>

#include "ir/math/coefficients.h"
#include "ir/math/toolkit.h"
#include "ir/op.h"

/// sin, cos and tan. Arguments from 2^22 up, infinities and NaN go to libm.
namespace deckfn::ir::math {

inline constexpr double largest_reduced_angle = 0x1p22;

/// A sine rounds to 1 within 1.054e-8 of pi/2. At this angle, 1.06e-8 short of it, the series gives exactly 1
/// with and without FMA, and at no smaller angle does it give more.
inline constexpr double start_of_peak = 0x1.921fb516bbfe8p+0;

/// x - turns * pi, where `turns` is a multiple of 1/2 near x / pi.
template <Machine M>
Real<M> subtract_turns(M& m, Real<M> x, Real<M> turns) {
  if (m.fused()) {
    for (const double piece : pi_fused) x = m.mad(turns, -piece, x);
    return x;
  }
  // Only the last rounding matters: the differences before it are exact, or carry their errors.
  const auto second = ordered_sum<Real<M>>(x - turns * pi_unfused[0], turns * -pi_unfused[1]);
  const auto third = ordered_sum<Real<M>>(second.head, turns * -pi_unfused[2]);
  return third.head - (turns * pi_unfused[3] - (second.tail + third.tail));
}

/// r + r^3 series(r^2). Adding 0 to the correction keeps the sign of a zero r.
template <Machine M, std::size_t n>
Real<M> odd_series(M& m, Real<M> r, const std::array<double, n>& series) {
  const Real<M> square = r * r;
  return m.mad(r, m.mad(square, horner(m, square, series), 0.0), r);
}

/// sin r for |r| up to about pi/2. It is exactly 1 or -1 wherever the true value rounds to that.
template <Machine M>
Real<M> reduced_sin(M& m, Real<M> r) {
  return odd_series(m, m.clamp_magnitude(r, start_of_peak), sin_wide);
}

/// A key counts whole turns from here, an even number, so that those of reduced angles share their upper
/// bits.
inline constexpr double turn_shift = whole_shift + 0x1p20;

/// A machine that can hand lanes to other code need only test the key.
template <Machine M>
Real<M> within_reduced_range(M& m, Op op, Real<M> x, Real<M> key, Real<M> value) {
  if constexpr (requires { m.trust_within(key, whole_shift, 1); }) {
    if (m.trust_within(key, whole_shift, std::uint64_t{1} << 21)) return value;
  }
  return m.rarely(!(m.abs(x) < largest_reduced_angle), value, [&] { return m.libm(op, x); });
}

/// sin x = (-1)^n sin(x - n pi).
/// Within 2.5 ulp.
template <Machine M>
Real<M> sin(M& m, Real<M> x) {
  const Real<M> key = m.mad(x, std::numbers::inv_pi, turn_shift);
  const Real<M> r = m.negate_if_lowest_bit(subtract_turns(m, x, key - turn_shift), key);
  return within_reduced_range(m, Op::sin, x, key, reduced_sin(m, r));
}

/// cos x = (-1)^n sin(|x| - (n - 1/2) pi).
/// Within 2.5 ulp.
template <Machine M>
Real<M> cos(M& m, Real<M> x) {
  const Real<M> size = m.abs(x);
  const Real<M> key = m.mad(size, std::numbers::inv_pi, 0.5) + turn_shift;
  const Real<M> r = m.negate_if_lowest_bit(subtract_turns(m, size, (key - turn_shift) - 0.5), key);
  return within_reduced_range(m, Op::cos, x, key, reduced_sin(m, r));
}

/// With r = x - n pi/2, tan x is sin r / cos r for even n, and -cos r / sin r for odd n.
/// Within 3.5 ulp.
template <Machine M>
Real<M> tan(M& m, Real<M> x) {
  const Real<M> key = m.mad(x, 2 * std::numbers::inv_pi, turn_shift);
  const Real<M> r = subtract_turns(m, x, (key - turn_shift) * 0.5);
  const Real<M> square = r * r;
  const Real<M> sine = odd_series(m, r, sin_narrow);
  const Real<M> cosine = m.mad(square, horner(m, square, cos_narrow), 1.0);
  const auto odd = m.lowest_bit(key);
  return within_reduced_range(m, Op::tan, x, key, m.select(odd, -cosine, sine) / m.select(odd, sine, cosine));
}

}  // namespace deckfn::ir::math
