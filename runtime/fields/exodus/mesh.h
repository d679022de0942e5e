#pragma once

#include <optional>

#include "runtime/fields/exodus/block.h"
#include "runtime/fields/exodus/box_tree.h"

namespace deckfn::exodus {

struct Location {
  std::size_t element;
  Point reference;
};

/// A block with its spatial index. It never changes, so an answer depends on the point alone.
class Mesh {
 public:
  explicit Mesh(Block block);

  [[nodiscard]] const Block& block() const { return block_; }

  /// A point just outside the block is moved onto its nearest element. In two dimensions z is ignored.
  [[nodiscard]] std::optional<Location> locate(Point point) const;

 private:
  /// In the index's own coordinates. Rounding keeps the order, so what touches in space touches there.
  [[nodiscard]] Box box_of(const Point& low, const Point& high) const;
  [[nodiscard]] std::optional<Location> nearest(const Point& point, bool from_corners) const;

  Block block_;
  /// The mean of the elements: floats are finest where the mesh is.
  Point origin_{};
  double scale_ = 1;
  /// How far outside a point may be.
  double tolerance_ = 0;
  BoxTree index_;
};

}  // namespace deckfn::exodus
