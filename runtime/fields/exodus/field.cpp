#include "runtime/fields/exodus/field.h"

#include <limits>

#include "runtime/fields/exodus/element.h"

namespace deckfn::exodus {
namespace {

std::array<double, 9> undefined_partials() {
  std::array<double, 9> partials;
  partials.fill(std::numeric_limits<double>::quiet_NaN());
  return partials;
}

/// Turns derivatives by the reference coordinates into those by x, y and z.
Point in_space(const Matrix& inverse, const Point& slopes) {
  return plus(plus(scaled(slopes[0], inverse[0]), scaled(slopes[1], inverse[1])),
              scaled(slopes[2], inverse[2]));
}

}  // namespace

template <class T>
T Field::variation(std::size_t element, const PerNode<T>& weights) const {
  const std::span<const std::uint32_t> nodes = mesh_->block().nodes_of(element);
  T sum{};
  for (std::size_t i = 1; i < nodes.size(); ++i)
    sum = sum + ((values_[nodes[i]] - values_[nodes[0]]) * weights[i]);
  return sum;
}

Sample Field::at(const Point& point, std::size_t order, double reach) const {
  const std::optional<Location> location = mesh_->locate(point, reach);
  if (!location) return {false, undefined_partials()};
  if (mesh_->is_folded(location->element))
    return {false, order == 0 ? std::array<double, 9>{std::numeric_limits<double>::infinity()}
                              : undefined_partials()};
  if (!nodal_) return {true, {order == 0 ? values_[location->element] : 0}};
  if (order > 0) return {true, derivatives(*location, order)};
  const Block& block = mesh_->block();
  PerNode<double> weights;
  block.shape->weights(location->reference, weights);
  return {true, {values_[block.nodes_of(location->element)[0]] + variation(location->element, weights)}};
}

std::array<double, 9> Field::derivatives(Location location, std::size_t order) const {
  const Shape& shape = *mesh_->block().shape;
  const Element element(mesh_->block(), location.element);
  std::optional<Matrix> inverse = element.inverse_jacobian(location.reference);
  if (!inverse) {
    // On a collapsed edge, as where a hexahedron stands for a wedge, take the limit from inside.
    constexpr double nudge = 1e-6;
    location.reference = between(location.reference, shape.centre(), nudge);
    inverse = element.inverse_jacobian(location.reference);
    if (!inverse) return undefined_partials();
  }
  PerNode<FirstOrder> slopes;
  shape.slopes(location.reference, slopes);
  const Point gradient = in_space(*inverse, variation(location.element, slopes).slope);
  if (order == 1) return {gradient[0], gradient[1], gradient[2]};

  // Less its tangent plane the field has no slope here, so the curvature of the element's map drops out.
  PerNode<SecondOrder> curvatures;
  shape.curvatures(location.reference, curvatures);
  SecondOrder rest = variation(location.element, curvatures);
  for (std::size_t i = 1; i < shape.node_count; ++i)
    rest = rest + (-dot(gradient, element.offset(i)) * curvatures[i]);
  Matrix mixed;
  for (std::size_t i = 0; i < 3; ++i) mixed[i] = in_space(*inverse, rest.slope[i].slope);
  std::array<double, 9> second;
  for (std::size_t a = 0; a < 3; ++a) {
    const Point row = in_space(*inverse, {mixed[0][a], mixed[1][a], mixed[2][a]});
    for (std::size_t b = a; b < 3; ++b) second[(3 * a) + b] = second[(3 * b) + a] = row[b];
  }
  return second;
}

}  // namespace deckfn::exodus
