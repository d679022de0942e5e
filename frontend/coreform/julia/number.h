#pragma once

#include <cstdint>
#include <optional>

#include "ir/value.h"

/// Julia's arithmetic on numbers, static or not.
namespace deckfn::frontend::julia {

/// In the order of promotion.
enum class NumberType : std::uint8_t { boolean, integer, real };

struct Number {
  /// Has no graph if it is static.
  ir::Value value;
  /// A static Bool or Int, with all its 64 bits.
  std::optional<std::int64_t> exact;
  NumberType type = NumberType::real;

  /// A static Int that does not fit in 64 bits becomes a Float.
  [[nodiscard]] static Number of(NumberType type, ir::Value value);
  [[nodiscard]] static Number real(ir::Value value) { return of(NumberType::real, value); }
  [[nodiscard]] static Number boolean(ir::Value value) { return of(NumberType::boolean, value); }
  [[nodiscard]] static Number integer(std::int64_t value) {
    return {static_cast<double>(value), value, NumberType::integer};
  }
  [[nodiscard]] static Number count(std::size_t value) { return integer(static_cast<std::int64_t>(value)); }

  [[nodiscard]] bool is_static() const { return value.graph() == nullptr; }
  /// The same number in a type that is at least as wide.
  [[nodiscard]] Number widened(NumberType wider) const;
};

[[nodiscard]] Number add(const Number& a, const Number& b);
[[nodiscard]] Number subtract(const Number& a, const Number& b);
[[nodiscard]] Number multiply(const Number& a, const Number& b);
[[nodiscard]] Number divide(const Number& a, const Number& b);
[[nodiscard]] Number power(const Number& base, const Number& exponent);
[[nodiscard]] Number negate(const Number& a);
[[nodiscard]] Number magnitude(const Number& a);

/// With the sign of `a`.
[[nodiscard]] Number remainder_of(const Number& a, const Number& b);
/// With the sign of `b`.
[[nodiscard]] Number modulus(const Number& a, const Number& b);
/// The whole quotient that leaves `rest`, which is one of the two above.
[[nodiscard]] Number quotient(const Number& a, const Number& b, const Number& rest);

/// `op` is one of the IR's four comparisons.
[[nodiscard]] Number compare(ir::Op op, const Number& a, const Number& b);
[[nodiscard]] Number pick(ir::Value condition, const Number& yes, const Number& no);
/// Both give NaN if either argument is NaN.
[[nodiscard]] Number smaller(const Number& a, const Number& b);
[[nodiscard]] Number larger(const Number& a, const Number& b);

/// NaN for what that type cannot hold.
[[nodiscard]] Number convert(NumberType type, const Number& a);
/// Rounds by `op`, and gives an Int.
[[nodiscard]] Number round_to_integer(ir::Op op, const Number& a);

}  // namespace deckfn::frontend::julia
