#pragma once

#include <array>

namespace deckfn::exodus {

/// A number with its derivatives by the three reference coordinates. A Dual of Duals has the second ones too.
template <class T>
struct Dual {
  T value;
  std::array<T, 3> slope;

  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, {a.slope[0] + b.slope[0], a.slope[1] + b.slope[1], a.slope[2] + b.slope[2]}};
  }
  friend Dual operator+(double a, const Dual& b) { return {a + b.value, b.slope}; }
  friend Dual operator*(double a, const Dual& b) {
    return {a * b.value, {a * b.slope[0], a * b.slope[1], a * b.slope[2]}};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value,
            {(a.slope[0] * b.value) + (a.value * b.slope[0]), (a.slope[1] * b.value) + (a.value * b.slope[1]),
             (a.slope[2] * b.value) + (a.value * b.slope[2])}};
  }
  friend Dual operator-(double a, const Dual& b) { return a + (-1.0 * b); }
};

using FirstOrder = Dual<double>;
using SecondOrder = Dual<FirstOrder>;

}  // namespace deckfn::exodus
