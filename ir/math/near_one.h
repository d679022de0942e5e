#pragma once

#include <numbers>

#include "ir/math/exponential.h"
#include "ir/math/logarithm.h"

/// expm1, log1p and the inverse hyperbolic functions, for all doubles. Each is an exponential or a logarithm
/// that must keep its digits near 1.
namespace deckfn::ir::math {

/// Past this a square comes near overflow, and adding 1 has long changed nothing.
inline constexpr double far_from_one = 0x1p400;

/// Horner's rule for the even and the odd terms side by side. Each step takes one constant, so a long series
/// needs fewer registers and loads than with horner_paired.
template <Machine M, std::size_t n>
Real<M> horner_split(M& m, Real<M> x, const std::array<double, n>& coefficients) {
  static_assert(n % 2 == 0);
  const Real<M> square = x * x;
  Real<M> even = coefficients[n - 2];
  Real<M> odd = coefficients[n - 1];
  for (std::size_t k = n - 2; k > 0; k -= 2) {
    even = m.mad(even, square, coefficients[k - 2]);
    odd = m.mad(odd, square, coefficients[k - 1]);
  }
  return m.mad(odd, x, even);
}

/// The whole n that makes x - n ln 2 least.
template <Machine M>
Real<M> doublings(M& m, Real<M> x) {
  return m.mad(x, std::numbers::log2e, whole_shift) - whole_shift;
}

/// e^r - 1 for |r| up to ln(2) / 2.
template <Machine M>
Real<M> reduced_expm1(M& m, Real<M> r) {
  return m.mad(r * r, horner_split(m, r, expm1_wide), r);
}

/// e^x - 1 = 2^n (e^r - 1) + (2^n - 1), for x from -40 to 700. A zero loses its sign.
template <Machine M>
Real<M> moderate_expm1(M& m, Real<M> x) {
  const Real<M> n = doublings(m, x);
  const Real<M> power = m.scale(1.0, n);
  const Real<M> r = m.mad(n, -ln2_parts[1], m.mad(n, -ln2_parts[0], x));
  return m.mad(power, reduced_expm1(m, r), power - 1.0);
}

/// Within 2.5 ulp.
template <Machine M>
Real<M> expm1(M& m, Real<M> x) {
  return m.rarely(x > 600.0, m.copysign(moderate_expm1(m, at_least(m, x, -40)), x),
                  [&] { return exp(m, x); });
}

/// ln(1 + x) for x above -1 and below far_from_one. A zero loses its sign. The rounded sum only chooses k and
/// c in 1 + x = 2^k c (1 + r), and r comes from x itself.
template <Machine M>
Real<M> moderate_log1p(M& m, Real<M> x) {
  const auto [mantissa, k] = m.decompose(x + 1.0);
  const Real<M> key = log_key(m, mantissa);
  const Real<M> inverse = m.scale(m.pick(log_inverse, key), -k);
  const Real<M> r = cancelling_mad(m, x, inverse, inverse - 1.0);
  const Real<M> coarse = m.mad(k, std::numbers::ln2, m.pick(log_table, key));
  return coarse + m.mad(r * r, horner(m, r, log_series), r);
}

/// Within 3 ulp.
template <Machine M>
Real<M> log1p(M& m, Real<M> x) {
  return m.rarely(!(x > -1.0 && x < far_from_one), m.copysign(moderate_log1p(m, x), x),
                  [&] { return log(m, x + 1.0); });
}

/// asinh |x| = ln(1 + |x| + d), with d = sqrt(x^2 + 1) - 1. For a small x the root has lost most of d, and a
/// step of Newton's method brings that back. The step needs 1 / (2 root) only roughly, so nothing is divided.
/// Within 3 ulp.
template <Machine M>
Real<M> asinh(M& m, Real<M> x) {
  using R = Real<M>;
  const R size = m.abs(x);
  const R root = m.sqrt(m.mad(size, size, 1.0));
  const R d = root - 1.0;
  const R decay = root - size;
  const R residual = m.mad(-d, d, m.mad(size, size, d * -2.0));
  const R value = moderate_log1p(m, size + m.mad(residual, decay * m.mad(decay, -0.5, 1.0), d));
  return m.copysign(m.rarely(!(size < far_from_one), value, [&] { return log(m, size) + std::numbers::ln2; }),
                    x);
}

/// acosh x = ln(1 + (x - 1) + sqrt(x^2 - 1)).
/// Within 3 ulp.
template <Machine M>
Real<M> acosh(M& m, Real<M> x) {
  const Real<M> value = moderate_log1p(m, (x - 1.0) + m.sqrt(cancelling_mad(m, x, x, -1.0)));
  return m.rarely(!(x >= 1.0 && x < far_from_one), value,
                  [&] { return m.select(x < 1.0, not_a_number, log(m, x) + std::numbers::ln2); });
}

/// atanh |x| = atanh s - k ln(2) / 2, where 2^k is near (1 - |x|) / (1 + |x|), which leaves |s| <= 1/5.
/// Within 3 ulp.
template <Machine M>
Real<M> atanh(M& m, Real<M> x) {
  using R = Real<M>;
  const R size = m.abs(x);
  const R k = m.decompose((1.0 - size) * m.mad(size, -0.5, 1.0)).exponent;
  const R power = m.scale(1.0, k);
  const R above = power + 1.0;
  const R below = power - 1.0;
  const R s = cancelling_mad(m, size, above, below) / cancelling_mad(m, size, below, above);
  const R square = s * s;
  const R value = m.mad(k, -std::numbers::ln2 / 2, m.mad(s * square, horner(m, square, atanh_series), s));
  // Right at the pole, 2^k is too small to be added to 1.
  const auto at_pole = [&] { return 0.5 * log(m, (1.0 + size) / (1.0 - size)); };
  return m.copysign(m.rarely(!(size < 1 - 0x1p-48), value, at_pole), x);
}

}  // namespace deckfn::ir::math
