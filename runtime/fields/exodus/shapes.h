#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include "runtime/fields/exodus/dual.h"

namespace deckfn::exodus {

using Point = std::array<double, 3>;

inline constexpr std::size_t most_element_nodes = 27;

template <class T>
using PerNode = std::array<T, most_element_nodes>;

/// A type of element: its reference domain and its shape functions, in Exodus II's order of nodes.
struct Shape {
  /// The first three letters of its elem_type.
  std::string_view family;
  std::size_t dimension;
  std::size_t node_count;
  /// So many of the first reference coordinates span a simplex. The others run from -1 to 1.
  std::size_t simplex_axes;
  /// The reference coordinates of at least `node_count` nodes. The corners come first.
  std::span<const Point> nodes;
  std::size_t corner_count;
  /// Bounds the sum of |N| over the nodes that are not corners: how far they can bend the element.
  double bulge;

  void (*weights)(const Point& reference, PerNode<double>& result) = nullptr;
  void (*slopes)(const Point& reference, PerNode<FirstOrder>& result) = nullptr;
  void (*curvatures)(const Point& reference, PerNode<SecondOrder>& result) = nullptr;

  [[nodiscard]] bool is_affine() const { return node_count == dimension + 1; }
  [[nodiscard]] Point centre() const;
  /// How far outside the reference domain a point is; not positive inside.
  [[nodiscard]] double excess(const Point& reference) const;
  /// A near point of the reference domain.
  [[nodiscard]] Point clamped(Point reference) const;
};

/// Null for a type that is not supported.
[[nodiscard]] const Shape* shape_named(std::string_view elem_type, std::size_t node_count);

}  // namespace deckfn::exodus
