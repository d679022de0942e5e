#include "runtime/fields/exodus/mesh.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"
#include "ir/support/spelling.h"
#include "runtime/fields/exodus/element.h"
#include "runtime/fields/exodus/folds.h"

namespace deckfn::exodus {
namespace {

/// As a part of the diagonal of the block's bounding box.
constexpr double outside_tolerance = 1e-6;

struct Bounds {
  Point low;
  Point high;

  void include(const Point& point) {
    low = {std::min(low[0], point[0]), std::min(low[1], point[1]), std::min(low[2], point[2])};
    high = {std::max(high[0], point[0]), std::max(high[1], point[1]), std::max(high[2], point[2])};
  }
};

/// Bounds elements, which can bulge past all of their nodes. An element is the straight one of its corners,
/// plus each other node's shape function times how far that node is from its straight place.
class ElementBounder {
 public:
  explicit ElementBounder(const Block& block) : block_(block), shape_(*block.shape) {
    const Shape& straight = *shape_named(shape_.family, shape_.corner_count);
    for (std::size_t i = shape_.corner_count; i < shape_.node_count; ++i)
      straight.weights(shape_.nodes[i], corner_weights_[i]);
  }

  [[nodiscard]] Bounds bounds(std::size_t element) const {
    const std::span<const std::uint32_t> nodes = block_.nodes_of(element);
    Bounds corners{block_.nodes[nodes[0]], block_.nodes[nodes[0]]};
    for (std::size_t i = 1; i < shape_.corner_count; ++i) corners.include(block_.nodes[nodes[i]]);
    Point bend{};
    for (std::size_t i = shape_.corner_count; i < shape_.node_count; ++i) {
      Point off = block_.nodes[nodes[i]];
      for (std::size_t k = 0; k < shape_.corner_count; ++k)
        off = minus(off, scaled(corner_weights_[i][k], block_.nodes[nodes[k]]));
      for (std::size_t axis = 0; axis < 3; ++axis) bend[axis] = std::max(bend[axis], std::abs(off[axis]));
    }
    return {minus(corners.low, scaled(shape_.bulge, bend)), plus(corners.high, scaled(shape_.bulge, bend))};
  }

 private:
  const Block& block_;
  const Shape& shape_;
  PerNode<PerNode<double>> corner_weights_{};
};

}  // namespace

Mesh::Mesh(Block block) : block_(std::move(block)) {
  const std::size_t count = block_.element_count();
  Bounds whole{block_.nodes[0], block_.nodes[0]};
  for (const std::uint32_t node : block_.connectivity) whole.include(block_.nodes[node]);
  for (std::size_t i = 0; i < count; ++i) origin_ = plus(origin_, block_.nodes[block_.nodes_of(i)[0]]);
  origin_ = scaled(1 / static_cast<double>(count), origin_);
  const Point extent = minus(whole.high, whole.low);
  const double diagonal = std::sqrt(dot(extent, extent));
  if (diagonal > 0) scale_ = 1 / diagonal;
  tolerance_ = outside_tolerance * diagonal;

  const ElementBounder bounder(block_);
  std::vector<BoxTree::Item> items;
  items.reserve(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    const Bounds bounds = bounder.bounds(i);
    items.push_back({box_of(bounds.low, bounds.high), i});
  }
  index_ = BoxTree(std::move(items));
  folded_ = find_folds(block_);
  folded_count_ = static_cast<std::size_t>(std::ranges::count(folded_, true));
}

std::string Mesh::describe_folds(std::string_view block_name) const {
  constexpr std::size_t most_shown = 5;
  std::vector<std::string> numbers;
  for (std::size_t i = 0; i < folded_.size() && numbers.size() < most_shown; ++i) {
    if (folded_[i]) numbers.push_back(std::to_string(i + 1));
  }
  if (folded_count_ > most_shown) numbers.emplace_back("...");
  const bool is_curved = block_.shape->node_count > block_.shape->corner_count;
  const char* cause =
      is_curved ? "a node on an edge is too far from its middle" : "the mesh is distorted too much";
  if (is_mostly_folded()) {
    cause = is_curved
                ? "the nodes are in VTK's or Gmsh's order, as meshio writes them, and not in that of Exodus"
                : "the nodes are not in the order of Exodus, which goes round each face";
  }
  return fmt::format(
      "the block {} is tangled: the Jacobian changes sign in {} of its {} (element {}); most likely {}",
      ir::quote(block_name), folded_count_, ir::counted(folded_.size(), "element"), ir::join(numbers), cause);
}

Box Mesh::box_of(const Point& low, const Point& high) const {
  const auto rounded = [&](const Point& point) {
    const auto [x, y, z] = scaled(scale_, minus(point, origin_));
    return std::array{static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
  };
  return {rounded(low), rounded(high)};
}

std::optional<Location> Mesh::locate(Point point, double reach) const {
  if (block_.shape->dimension == 2) point[2] = 0;
  std::optional<Location> found;
  index_.search(box_of(point, point), [&](std::uint32_t element) {
    if (folded_count_ > 0 && folded_[element]) return false;
    if (const auto reference = Element(block_, element).find(point)) found = {element, *reference};
    return found.has_value();
  });
  // The wider search comes last, or it would hand a point of a badly bent element to a neighbour.
  if (!found) found = nearest(point, tolerance_, false);
  if (!found) found = nearest(point, tolerance_, true);
  if (!found && reach > outside_tolerance)
    found = nearest(point, tolerance_ * (reach / outside_tolerance), true);
  return found;
}

std::optional<Location> Mesh::nearest(const Point& point, double tolerance, bool from_corners) const {
  constexpr double toward_corner = 0.8;
  const Shape& shape = *block_.shape;
  const Point reach = {tolerance, tolerance, tolerance};
  std::optional<Location> found;
  double least = tolerance;
  index_.search(box_of(minus(point, reach), plus(point, reach)), [&](std::uint32_t number) {
    const Element element(block_, number);
    for (std::size_t i = 0; i < (from_corners ? shape.corner_count : 1); ++i) {
      const Element::Approach near =
          element.approach(point, between(shape.centre(), shape.nodes[i], from_corners ? toward_corner : 0));
      const double distance = near.distance + (folded_[number] ? tolerance_ / 2 : 0);
      if (distance <= least) {
        least = distance;
        found = {number, near.reference};
      }
    }
    return false;
  });
  return found;
}

}  // namespace deckfn::exodus
