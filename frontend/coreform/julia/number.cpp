#include "frontend/coreform/julia/number.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace deckfn::frontend::julia {
namespace {

using ir::Op;

NumberType arithmetic_type(const Number& a, const Number& b) {
  return std::max({a.type, b.type, NumberType::integer});
}

/// For operations that can give -0, which an Int cannot be.
Number without_negative_zero(NumberType type, ir::Value value) {
  return Number::of(type, type == NumberType::real ? value : value + 0);
}

template <class T>
bool holds(Op op, T a, T b) {
  if (op == Op::less) return a < b;
  if (op == Op::less_equal) return a <= b;
  return (a == b) == (op == Op::equal);
}

std::optional<std::int64_t> exact_power(std::int64_t base, std::int64_t exponent) {
  std::int64_t result = 1;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1 && __builtin_mul_overflow(result, base, &result)) return {};
    if (exponent > 1 && __builtin_mul_overflow(base, base, &base)) return {};
  }
  return result;
}

/// Whether C++ can divide them as they are.
bool divide_exactly(const Number& a, const Number& b) {
  return a.exact && b.exact && *b.exact != 0 && *b.exact != -1;
}

Number extreme(const Number& a, const Number& b, bool largest) {
  if (a.is_static() && !b.is_static()) return extreme(b, a, largest);
  ir::Value takes_b = (largest ? compare(Op::less_equal, a, b) : compare(Op::less_equal, b, a)).value;
  if (b.type == NumberType::real) takes_b = takes_b || not_equal(b.value, b.value);
  return pick(takes_b, b, a);
}

}  // namespace

Number Number::of(NumberType type, ir::Value value) {
  const auto known = value.constant();
  if (!known) return {value, {}, type};
  if (type == NumberType::real || !(std::abs(*known) < 0x1p63))
    return {value.graph() ? *known : value, {}, NumberType::real};
  return integer(static_cast<std::int64_t>(*known)).widened(type);
}

Number Number::widened(NumberType wider) const {
  return {value, wider == NumberType::real ? std::nullopt : exact, wider};
}

Number add(const Number& a, const Number& b) {
  if (std::int64_t sum = 0; a.exact && b.exact && !__builtin_add_overflow(*a.exact, *b.exact, &sum))
    return Number::integer(sum);
  return Number::of(arithmetic_type(a, b), a.value + b.value);
}

Number subtract(const Number& a, const Number& b) {
  if (std::int64_t rest = 0; a.exact && b.exact && !__builtin_sub_overflow(*a.exact, *b.exact, &rest))
    return Number::integer(rest);
  return Number::of(arithmetic_type(a, b), a.value - b.value);
}

Number multiply(const Number& a, const Number& b) {
  if (a.type == NumberType::boolean)
    return pick(a.value, b,
                Number::of(b.type, b.type == NumberType::real ? apply(Op::copysign, 0, b.value) : 0));
  if (b.type == NumberType::boolean) return multiply(b, a);
  if (std::int64_t product = 0; a.exact && b.exact && !__builtin_mul_overflow(*a.exact, *b.exact, &product))
    return Number::integer(product);
  return without_negative_zero(arithmetic_type(a, b), a.value * b.value);
}

Number divide(const Number& a, const Number& b) { return Number::real(a.value / b.value); }

Number power(const Number& base, const Number& exponent) {
  if (base.value.constant() == std::numbers::e) return Number::real(exp(exponent.value));
  const bool stays_whole = exponent.exact && *exponent.exact >= 0;
  if (base.exact && stays_whole) {
    if (const auto result = exact_power(*base.exact, *exponent.exact)) return Number::integer(*result);
  }
  const ir::Value result = pow(base.value, exponent.value);
  if (arithmetic_type(base, exponent) == NumberType::real) return Number::real(result);
  const ir::Value whole = apply(Op::round, result);
  return stays_whole ? Number::of(NumberType::integer, whole)
                     : Number::real(select(exponent.value < 0, result, whole));
}

Number negate(const Number& a) {
  return a.type == NumberType::real ? Number::real(-a.value) : subtract(Number::integer(0), a);
}

Number magnitude(const Number& a) {
  if (a.exact) return *a.exact < 0 ? negate(a) : a;
  return Number::of(a.type, abs(a.value));
}

Number remainder_of(const Number& a, const Number& b) {
  if (divide_exactly(a, b)) return Number::integer(*a.exact % *b.exact);
  return without_negative_zero(arithmetic_type(a, b), fmod(a.value, b.value));
}

Number modulus(const Number& a, const Number& b) {
  const Number rest = remainder_of(a, b);
  if (rest.exact && b.exact)
    return *rest.exact != 0 && (*rest.exact < 0) != (*b.exact < 0) ? add(rest, b) : rest;
  const ir::Value r = rest.value;
  const ir::Value same_sign = rest.type == NumberType::real ? apply(Op::copysign, r, b.value) : r;
  return Number::of(rest.type, select(select(b.value < 0, r > 0, r < 0), r + b.value, same_sign));
}

Number quotient(const Number& a, const Number& b, const Number& rest) {
  const Number multiple = subtract(a, rest);
  if (divide_exactly(multiple, b)) return Number::integer(*multiple.exact / *b.exact);
  return without_negative_zero(arithmetic_type(a, b), apply(Op::round, multiple.value / b.value));
}

Number compare(Op op, const Number& a, const Number& b) {
  if (a.exact && b.exact) return Number::boolean(holds(op, *a.exact, *b.exact) ? 1 : 0);
  if (a.is_static() && b.is_static())
    return Number::boolean(holds(op, *a.value.constant(), *b.value.constant()) ? 1 : 0);
  return Number::boolean(apply(op, a.value, b.value));
}

Number pick(ir::Value condition, const Number& yes, const Number& no) {
  const NumberType type = std::max(yes.type, no.type);
  if (const auto known = condition.constant()) return (*known != 0 ? yes : no).widened(type);
  if (yes.exact && yes.exact == no.exact) return yes.widened(type);
  if (type == NumberType::boolean && no.exact == 0) return Number::boolean(condition && yes.value);
  if (type == NumberType::boolean && yes.exact == 1) return Number::boolean(condition || no.value);
  return Number::of(type, select(condition, yes.value, no.value));
}

Number smaller(const Number& a, const Number& b) { return extreme(a, b, false); }
Number larger(const Number& a, const Number& b) { return extreme(a, b, true); }

Number convert(NumberType type, const Number& a) {
  if (type >= a.type) return a.widened(type);
  const ir::Value fits = equal(a.value, trunc(a.value));
  return without_negative_zero(type, select(fits, a.value, std::numeric_limits<double>::quiet_NaN()));
}

Number round_to_integer(Op op, const Number& a) {
  if (a.type != NumberType::real) return a.widened(NumberType::integer);
  return without_negative_zero(NumberType::integer, apply(op, a.value));
}

}  // namespace deckfn::frontend::julia
