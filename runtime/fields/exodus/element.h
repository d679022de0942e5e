#pragma once

#include <optional>

#include "runtime/fields/exodus/block.h"

namespace deckfn::exodus {

using Matrix = std::array<Point, 3>;

/// The map from one element's reference coordinates to space.
class Element {
 public:
  Element(const Block& block, std::size_t index);

  /// The reference coordinates of a point inside. It gives up early, and so may miss one in a badly bent
  /// element.
  [[nodiscard]] std::optional<Point> find(const Point& point) const;

  struct Approach {
    Point reference;
    double distance;
  };
  /// Walks from `start` to a place in the element that is near the point, or is the point.
  [[nodiscard]] Approach approach(const Point& point, const Point& start) const;

  /// Row i has the derivatives of reference coordinate i by x, y and z. Nothing where the element is
  /// collapsed.
  [[nodiscard]] std::optional<Matrix> inverse_jacobian(const Point& reference) const;

  /// A node's place relative to the first one. So rounding follows the element's size and not its position.
  [[nodiscard]] const Point& offset(std::size_t node) const { return offsets_[node]; }

 private:
  struct Tangent {
    /// From the mapped place to the point that is sought.
    Point residual;
    /// Row i has the derivatives of x, y and z by reference coordinate i.
    Matrix axes;
  };
  [[nodiscard]] Tangent tangent(const Point& reference, const Point& point) const;

  const Shape& shape_;
  Point origin_;
  PerNode<Point> offsets_;
};

[[nodiscard]] inline double dot(const Point& a, const Point& b) {
  return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
}
[[nodiscard]] inline Point cross(const Point& a, const Point& b) {
  return {(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])};
}
[[nodiscard]] inline Point plus(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
[[nodiscard]] inline Point minus(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
[[nodiscard]] inline Point scaled(double factor, const Point& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
/// The place that is `part` of the way from `a` to `b`.
[[nodiscard]] inline Point between(const Point& a, const Point& b, double part) {
  return plus(a, scaled(part, minus(b, a)));
}

}  // namespace deckfn::exodus
