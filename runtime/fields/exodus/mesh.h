#pragma once

#include <optional>
#include <string>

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

  /// A point just outside the block is moved onto its nearest element. `reach`, as a part of the block's
  /// diagonal, widens that. In two dimensions z is ignored. A folded element is given only if no other will
  /// do.
  [[nodiscard]] std::optional<Location> locate(Point point, double reach) const;

  /// Such an element passes through itself, so a point in it has no one value.
  [[nodiscard]] bool is_folded(std::size_t element) const { return folded_[element]; }
  [[nodiscard]] std::size_t folded_count() const { return folded_count_; }
  /// Then the fault is in the order of the nodes, and the other elements are wrong too.
  [[nodiscard]] bool is_mostly_folded() const { return 2 * folded_count_ > folded_.size(); }
  /// Names the first folded elements, and the likely cause.
  [[nodiscard]] std::string describe_folds(std::string_view block_name) const;

 private:
  /// In the index's own coordinates. Rounding keeps the order, so what touches in space touches there.
  [[nodiscard]] Box box_of(const Point& low, const Point& high) const;
  [[nodiscard]] std::optional<Location> nearest(const Point& point, double tolerance,
                                                bool from_corners) const;

  Block block_;
  /// The mean of the elements: floats are finest where the mesh is.
  Point origin_{};
  double scale_ = 1;
  /// How far outside a point may be.
  double tolerance_ = 0;
  BoxTree index_;
  std::vector<bool> folded_;
  std::size_t folded_count_ = 0;
};

}  // namespace deckfn::exodus
