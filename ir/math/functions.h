#pragma once

#include "ir/math/error_function.h"
#include "ir/math/exponential.h"
#include "ir/math/inverse_trigonometric.h"
#include "ir/math/logarithm.h"
#include "ir/math/near_one.h"
#include "ir/math/power.h"
#include "ir/math/trigonometric.h"
#include "ir/op.h"

namespace deckfn::ir::math {

/// The exact remainder. A rounded quotient is at most one too large, and the sign of the remainder shows it.
template <Machine M>
Real<M> fmod(M& m, Real<M> a, Real<M> b) {
  if (!m.fused()) return m.libm(Op::fmod, a, b);
  const Real<M> dividend = m.abs(a);
  const Real<M> divisor = m.abs(b);
  const Real<M> quotient = m.to_whole(Op::trunc, dividend / divisor);
  const Real<M> rest = m.mad(-quotient, divisor, dividend);
  const Real<M> value = m.copysign(m.select(rest < 0.0, rest + divisor, rest), a);
  return m.rarely(!(quotient < 0x1p52 && divisor < infinity), value, [&] { return m.libm(Op::fmod, a, b); });
}

/// With |x| = 8^n y, a short estimate z of y^(-1/3) gives the root as y z^2 (y z^3)^(-2/3), where the last
/// factor is near 1. z is cut to 25 bits, so its square is exact, and the root of a cube is too. Within 1
/// ulp.
template <Machine M>
Real<M> cbrt(M& m, Real<M> x) {
  using R = Real<M>;
  const auto [mantissa, k] = m.decompose(m.abs(x));
  const R n = m.mad(k, 1.0 / 3, whole_shift) - whole_shift;
  // j is -1, 0 or 1, so parabolas give 2^j and 2^(-j/3).
  const R j = m.mad(n, -3.0, k);
  const R y = mantissa * horner(m, j, std::array{1.0, 0.75, 0.25});
  const R z =
      m.mad(horner(m, mantissa, inverse_cbrt_series), horner(m, j, inverse_cbrt_of_two), 0x1p28) - 0x1p28;
  const R root = y * (z * z);
  const R shortfall = cancelling_mad(m, -root, z, 1.0);
  const R series = horner(m, shortfall, std::array{2.0 / 3, 5.0 / 9, 40.0 / 81});
  // Zero and infinity are their own roots, and have made j a NaN.
  return m.select(j <= 1.0, m.copysign(m.scale(m.mad(root * shortfall, series, root), n), x), x);
}

/// libm takes over where the squares overflow or underflow.
/// Within 1.5 ulp.
template <Machine M>
Real<M> hypot(M& m, Real<M> a, Real<M> b) {
  const Real<M> sum = m.mad(a, a, b * b);
  return m.rarely(!(sum > 0x1p-900 && sum < infinity), m.sqrt(sum), [&] { return m.libm(Op::hypot, a, b); });
}

/// Any operation from reals to a real.
template <Machine M>
[[gnu::always_inline]] inline Real<M> compute(M& m, Op op, Real<M> a, Real<M> b, Real<M> c) {
  switch (op) {
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return a * b;
    case Op::div: return a / b;
    case Op::neg: return -a;
    case Op::abs: return m.abs(a);
    case Op::sqrt: return m.sqrt(a);
    case Op::fma: return m.fused() ? m.mad(a, b, c) : m.libm(op, a, b, c);
    case Op::copysign: return m.copysign(a, b);
    case Op::floor:
    case Op::ceil:
    case Op::trunc:
    case Op::round: return m.to_whole(op, a);
    case Op::fmod: return fmod(m, a, b);
    case Op::sin: return sin(m, a);
    case Op::cos: return cos(m, a);
    case Op::tan: return tan(m, a);
    case Op::asin: return asin(m, a);
    case Op::acos: return acos(m, a);
    case Op::atan: return atan(m, a);
    case Op::atan2: return atan2(m, a, b);
    case Op::sinh: return sinh(m, a);
    case Op::cosh: return cosh(m, a);
    case Op::tanh: return tanh(m, a);
    case Op::exp: return exp(m, a);
    case Op::log: return log(m, a);
    case Op::log2: return scaled_log(m, a, inverse_ln2_parts);
    case Op::log10: return scaled_log(m, a, inverse_ln10_parts);
    case Op::pow: return pow(m, a, b);
    case Op::cbrt: return cbrt(m, a);
    case Op::expm1: return expm1(m, a);
    case Op::log1p: return log1p(m, a);
    case Op::asinh: return asinh(m, a);
    case Op::acosh: return acosh(m, a);
    case Op::atanh: return atanh(m, a);
    case Op::erf: return erf(m, a);
    case Op::erfc: return erfc(m, a);
    case Op::hypot: return hypot(m, a, b);
    default: return m.libm(op, a, b, c);
  }
}

}  // namespace deckfn::ir::math
