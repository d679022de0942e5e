#pragma once

#include <numbers>

#include "ir/math/coefficients.h"
#include "ir/math/toolkit.h"

/// Logarithms, for all doubles: x = 2^k c (1 + r), with c the twentieth nearest the mantissa.
namespace deckfn::ir::math {

template <Machine M>
Real<M> log_key(M& m, Real<M> mantissa) {
  return m.mad(mantissa, 20.0, whole_shift);
}

/// The special values need no test: they arrive through the exponent and the mantissa.
/// Within 3 ulp.
template <Machine M>
Real<M> log(M& m, Real<M> x) {
  const auto [mantissa, k] = m.decompose(x);
  const Real<M> key = log_key(m, mantissa);
  const Real<M> r = cancelling_mad(m, mantissa, m.pick(log_inverse, key), -1.0);
  const Real<M> coarse = m.mad(k, std::numbers::ln2, m.pick(log_table, key));
  return coarse + m.mad(r * r, horner(m, r, log_series), r);
}

/// ln x to about 63 bits, for finite x > 0.
template <Machine M>
Pair<Real<M>> long_log(M& m, Real<M> x) {
  using R = Real<M>;
  const auto [mantissa, k] = m.decompose(x);
  const R key = log_key(m, mantissa);
  const auto product = exact_product(m, mantissa, m.pick(log_inverse, key));
  const auto [r, r_tail] = ordered_sum<R>(product.head - 1.0, product.tail);
  const auto linear = ordered_sum<R>(m.mad(k, ln2_parts[0], m.pick(log_table_head, key)), r);
  const auto square = exact_product(m, r, r);
  const auto quadratic = ordered_sum<R>(linear.head, -0.5 * square.head);

  R tail = m.mad(k, ln2_parts[1], m.pick(log_table_tail, key)) + m.mad(r_tail, -r, r_tail);
  tail = m.mad(square.tail, -0.5, tail + linear.tail) + quadratic.tail;
  tail = m.mad(square.head * r, horner(m, r, log_long_series), tail);
  return ordered_sum<R>(quadratic.head, tail);
}

/// ln x times `factor`, nearly always correctly rounded, so that the base's own powers are exact.
/// Within 1 ulp.
template <Machine M>
Real<M> scaled_log(M& m, Real<M> x, const std::array<double, 2>& factor) {
  const auto [head, tail] = long_log(m, x);
  const auto product = exact_product(m, head, factor[0]);
  const Real<M> value = product.head + m.mad(tail, factor[0], m.mad(head, factor[1], product.tail));
  return m.select(x == 0.0, -infinity, m.select(x == infinity, infinity, value));
}

}  // namespace deckfn::ir::math
