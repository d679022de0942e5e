#include "runtime/fields/exodus/element.h"

#include <cmath>

namespace deckfn::exodus {
namespace {

/// Newton's method doubles the digits, so after a step this short the error is only rounding.
constexpr double final_step = 1e-8;
/// A point on a shared face must not slip between the two elements.
constexpr double face_slack = 1e-11;

/// Row i has the product 1 with axis i, and 0 with the others. It is not finite if the axes lie in a plane.
Matrix reciprocal_axes(const Matrix& axes) {
  const Point normal = cross(axes[1], axes[2]);
  const double factor = 1 / dot(axes[0], normal);
  return {scaled(factor, normal), scaled(factor, cross(axes[2], axes[0])),
          scaled(factor, cross(axes[0], axes[1]))};
}

Point newton_step(const Matrix& axes, const Point& residual) {
  const Matrix inverse = reciprocal_axes(axes);
  return {dot(inverse[0], residual), dot(inverse[1], residual), dot(inverse[2], residual)};
}

double length(const Point& a) { return std::sqrt(dot(a, a)); }

}  // namespace

Element::Element(const Block& block, std::size_t index) : shape_(*block.shape) {
  const std::span<const std::uint32_t> nodes = block.nodes_of(index);
  origin_ = block.nodes[nodes[0]];
  for (std::size_t i = 0; i < nodes.size(); ++i) offsets_[i] = minus(block.nodes[nodes[i]], origin_);
}

Element::Tangent Element::tangent(const Point& reference, const Point& point) const {
  PerNode<FirstOrder> weights;
  shape_.slopes(reference, weights);
  FirstOrder x{};
  FirstOrder y{};
  FirstOrder z{};
  for (std::size_t i = 1; i < shape_.node_count; ++i) {
    x = x + (offsets_[i][0] * weights[i]);
    y = y + (offsets_[i][1] * weights[i]);
    z = z + (offsets_[i][2] * weights[i]);
  }
  // A flat element is a slice of a prism.
  if (shape_.dimension == 2) z.slope[2] = 1;
  return {minus(minus(point, origin_), {x.value, y.value, z.value}),
          {{{x.slope[0], y.slope[0], z.slope[0]},
            {x.slope[1], y.slope[1], z.slope[1]},
            {x.slope[2], y.slope[2], z.slope[2]}}}};
}

std::optional<Point> Element::find(const Point& point) const {
  constexpr int most_steps = 12;
  Point reference = shape_.centre();
  for (int i = 0; i < most_steps; ++i) {
    const Tangent here = tangent(reference, point);
    const Point step = newton_step(here.axes, here.residual);
    const double size = std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]);
    if (!std::isfinite(size)) break;
    reference = plus(reference, step);
    const double excess = shape_.excess(reference);
    if (size < final_step || shape_.is_affine())
      return excess <= face_slack ? std::optional(reference) : std::nullopt;
    // The steps still to come are too short to lead back inside.
    if (i > 0 && excess > size) break;
  }
  return std::nullopt;
}

Element::Approach Element::approach(const Point& point, const Point& start) const {
  constexpr int most_steps = 60;
  constexpr double least_damping = 1.0 / 64;
  constexpr double least_move = 1e-14;
  Tangent here = tangent(start, point);
  Approach best{start, length(here.residual)};
  double damping = 1;
  for (int i = 0; i < most_steps && damping >= least_damping; ++i) {
    const Point step = scaled(damping, newton_step(here.axes, here.residual));
    if (!std::isfinite(dot(step, step))) break;
    const Point next = shape_.clamped(plus(best.reference, step));
    if (length(minus(next, best.reference)) < least_move) break;
    const Tangent there = tangent(next, point);
    const double distance = length(there.residual);
    if (distance < best.distance) {
      best = {next, distance};
      here = there;
      damping = 1;
    } else {
      damping /= 2;
    }
  }
  return best;
}

std::optional<Matrix> Element::inverse_jacobian(const Point& reference) const {
  constexpr double worst_condition = 1e10;
  const Matrix axes = tangent(reference, origin_).axes;
  const Matrix inverse = reciprocal_axes(axes);
  double forward = 0;
  double backward = 0;
  for (std::size_t i = 0; i < shape_.dimension; ++i) {
    forward += length(axes[i]);
    backward += length(inverse[i]);
  }
  return forward * backward < worst_condition ? std::optional(inverse) : std::nullopt;
}

}  // namespace deckfn::exodus
