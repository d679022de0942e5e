#pragma once

#include <array>
#include <concepts>

#include "ir/op.h"

/// Each maths function is written once, as a template over a machine:
///
///     Op ─► compute (functions.h) ─► exp, log, pow, sin ... ─► a machine's primitives
///
/// math::Scalar runs the primitives on doubles, and so defines them. Any other machine, such as the one that
/// emits LLVM's vectors, must give the same bits in each lane. The error bound beside each
/// function holds for all doubles, with or without FMA; tests/codegen/accuracy_test.cpp samples it.
namespace deckfn::ir::math {

using Table16 = std::array<double, 16>;

template <class R>
struct Split {
  R mantissa;
  R exponent;
};

/// A double in each lane. A plain double converts to one.
template <class M>
using Real = typename M::Real;

/// A truth value in each lane.
template <class M>
using Mask = typename M::Mask;

template <class M>
concept Machine = requires(M m, Real<M> x, Mask<M> mask, Op op, const Table16& table, Real<M> (*other)()) {
  // IEEE arithmetic and comparisons, and logic on masks.
  x = -x + x * x / x - 1.0;
  mask = (x < x && x <= x) || !(x == x) || x != x || x > x || x >= x;
  { m.fused() } -> std::same_as<bool>;
  // The primitives, whose meanings are in scalar.h.
  x = m.mad(m.abs(x), m.sqrt(x), m.copysign(x, x));
  x = m.select(m.sign_bit(x), m.to_whole(op, x), m.clamp_magnitude(x, 1.0));
  x = m.select(m.lowest_bit(x), m.pick(table, x), m.negate_if_lowest_bit(x, x));
  x = m.scale(m.decompose(x).mantissa, m.decompose(x).exponent, mask);
  x = m.rarely(mask, m.libm(op, x, x, x), other);
};

}  // namespace deckfn::ir::math
