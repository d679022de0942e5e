#pragma once

#include <limits>

#include "codegen/tape/step.h"
#include "ir/math/toolkit.h"

namespace deckfn::codegen::tape {

/// The ir::math::Machine of the tape, on the compiler's vector types or on plain doubles. `Isa` is private to
/// a translation unit, so nothing here is shared between targets. It has:
///
///     Doubles, Integers, width, fused
///     splat(double), sqrt(x), any(mask), pick(table, integers), and if fused: fma(a, b, c), to_whole(op, x)
///     optionally scale and decompose, where the target has instructions for them
template <class Isa>
class Vectors {
 public:
  using Doubles = typename Isa::Doubles;
  using Integers = typename Isa::Integers;
  using Truths = decltype(Doubles() < Doubles());
  static constexpr std::size_t width = Isa::width;

  struct Mask {
    Truths lanes;

    friend Mask operator&&(Mask a, Mask b) { return {static_cast<Truths>(a.lanes & b.lanes)}; }
    friend Mask operator||(Mask a, Mask b) { return {static_cast<Truths>(a.lanes | b.lanes)}; }
    friend Mask operator!(Mask a) { return {!a.lanes}; }
  };

  struct Real {
    Real(double value = 0) : lanes(Isa::splat(value)) {}
    /// A test is 1 or 0.
    Real(Mask mask) : lanes(mask.lanes ? Isa::splat(1) : Isa::splat(0)) {}

    Doubles lanes;

    friend Real operator+(Real a, Real b) { return of(a.lanes + b.lanes); }
    friend Real operator-(Real a, Real b) { return of(a.lanes - b.lanes); }
    friend Real operator*(Real a, Real b) { return of(a.lanes * b.lanes); }
    friend Real operator/(Real a, Real b) { return of(a.lanes / b.lanes); }
    friend Real operator-(Real a) { return of(-a.lanes); }
    friend Mask operator<(Real a, Real b) { return {a.lanes < b.lanes}; }
    friend Mask operator<=(Real a, Real b) { return {a.lanes <= b.lanes}; }
    friend Mask operator>(Real a, Real b) { return b < a; }
    friend Mask operator>=(Real a, Real b) { return b <= a; }
    friend Mask operator==(Real a, Real b) { return {a.lanes == b.lanes}; }
    friend Mask operator!=(Real a, Real b) { return {a.lanes != b.lanes}; }
  };

  static Real of(Doubles lanes) {
    Real real;
    real.lanes = lanes;
    return real;
  }
  static Real load(const double* from) {
    Doubles lanes;
    __builtin_memcpy(&lanes, from, sizeof lanes);
    return of(lanes);
  }
  static void store(Real x, double* to) { __builtin_memcpy(to, &x.lanes, sizeof x.lanes); }

  /// Applies a function of doubles to each lane.
  template <class Function, class... Reals>
  static Real each_lane(Function function, Reals... x) {
    if constexpr (width == 1) {
      return function(x.lanes...);
    } else {
      Doubles lanes{};
      for (std::size_t i = 0; i < width; ++i) lanes[i] = function(x.lanes[i]...);
      return of(lanes);
    }
  }

  static constexpr bool fused() { return Isa::fused; }
  static Real mad(Real a, Real b, Real c) {
    if constexpr (fused()) {
      return of(Isa::fma(a.lanes, b.lanes, c.lanes));
    } else {
      return a * b + c;
    }
  }

  static Real select(Mask condition, Real yes, Real no) { return of(condition.lanes ? yes.lanes : no.lanes); }
  static Real abs(Real x) { return from_bits(bits(x) & ~sign); }
  static Real sqrt(Real x) { return of(Isa::sqrt(x.lanes)); }
  static Real copysign(Real magnitude, Real x) {
    return from_bits((bits(magnitude) & ~sign) | (bits(x) & sign));
  }
  static Mask sign_bit(Real x) { return copysign(1.0, x) < 0.0; }
  static Real to_whole(ir::Op op, Real x) {
    if constexpr (fused()) {
      return of(Isa::to_whole(op, x.lanes));
    } else {
      return each_lane([op](double lane) { return to_whole_lane(op, lane); }, x);
    }
  }

  Real clamp_magnitude(Real x, double limit) {
    return ir::math::at_least(*this, ir::math::at_most(*this, x, limit), -limit);
  }
  static Real pick(const ir::math::Table16& table, Real key) {
    return of(Isa::pick(table.data(), bits(key)));
  }
  static Mask lowest_bit(Real key) { return sign_bit(from_bits(bits(key) << 63)); }
  static Real negate_if_lowest_bit(Real x, Real key) { return from_bits(bits(x) ^ (bits(key) << 63)); }

  static Real scale(Real x, Real n, Mask vanishes = Mask{Truths()}) {
    if constexpr (requires { Isa::scale(x.lanes, n.lanes); }) {
      return of(Isa::scale(select(vanishes, 0.0, x).lanes, select(vanishes, 0.0, n).lanes));
    } else {
      const auto power = [](Real exponent) {
        return from_bits((bits(exponent + (ir::math::sixteenth_shift + 1023)) << 48) &
                         bits(ir::math::infinity));
      };
      // Tails of Gaussians vanish at many points, so those stay off the rare path.
      const Real wanted = select(vanishes, 0.0, n);
      return select(vanishes, 0.0, rarely(abs(wanted) > 900.0, x * power(wanted), [&] {
                      return each_lane(scale_lane, x, wanted);
                    }));
    }
  }

  static ir::math::Split<Real> decompose(Real x) {
    if constexpr (requires { Isa::decompose(x.lanes); }) {
      const auto [mantissa, exponent] = Isa::decompose(x.lanes);
      return {of(mantissa), of(exponent)};
    } else {
      if (Isa::any((!(x >= std::numeric_limits<double>::min() && x < ir::math::infinity)).lanes))
          [[unlikely]] {
        return {each_lane([](double lane) { return decompose_lane(lane).mantissa; }, x),
                each_lane([](double lane) { return decompose_lane(lane).exponent; }, x)};
      }
      // Adding the bits between 0.75 and 1 carries into the exponent exactly when the mantissa reaches 1.5.
      const Integers carried = bits(x) + (bits(1.0) - bits(0.75));
      return {from_bits((carried & ((std::uint64_t{1} << 52) - 1)) + bits(0.75)),
              from_bits((carried >> 52) | bits(0x1p52)) - (0x1p52 + 1023)};
    }
  }

  template <class Other>
  static Real rarely(Mask rare, Real usual, Other other) {
    if (Isa::any(rare.lanes)) [[unlikely]]
      return select(rare, other(), usual);
    return usual;
  }

  static Real libm(ir::Op op, Real a, Real b = {}, Real c = {}) {
    return each_lane([op](double x, double y, double z) { return libm_lane(op, x, y, z); }, a, b, c);
  }

 private:
  static constexpr std::uint64_t sign = std::uint64_t{1} << 63;

  static Integers bits(Real x) { return __builtin_bit_cast(Integers, x.lanes); }
  static Real from_bits(Integers x) { return of(__builtin_bit_cast(Doubles, x)); }
};

}  // namespace deckfn::codegen::tape
