#pragma once

#include <memory>

#include "runtime/fields/exodus/mesh.h"

/// From an Exodus file to values:
///
///     netcdf_file ─► selection, reader ─► mesh, with a box_tree
///     a point ─► candidate elements ─► local coordinates ─► shape functions ─► a value and its derivatives
namespace deckfn::exodus {

struct Sample {
  bool in_block = false;
  /// The value, its 3 first derivatives, or its 9 second ones. NaN outside the block. A folded
  /// element counts as outside, and there the value is infinite.
  std::array<double, 9> partials{};
};

/// A variable at one step, over one block.
class Field {
 public:
  /// `values` has one for each node of the block if `nodal`, and else one for each element.
  Field(std::shared_ptr<const Mesh> mesh, std::vector<double> values, bool nodal)
      : mesh_(std::move(mesh)), values_(std::move(values)), nodal_(nodal) {}

  /// The derivatives of that order by x, y and z, within the element that holds the point. `reach` is
  /// that of Mesh::locate.
  [[nodiscard]] Sample at(const Point& point, std::size_t order, double reach) const;
  [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
  bool operator==(const Field&) const = default;

 private:
  /// The sum of weights times nodal values, less the first node's value: so a constant field is exact.
  template <class T>
  [[nodiscard]] T variation(std::size_t element, const PerNode<T>& weights) const;
  [[nodiscard]] std::array<double, 9> derivatives(Location location, std::size_t order) const;

  std::shared_ptr<const Mesh> mesh_;
  std::vector<double> values_;
  bool nodal_;
};

}  // namespace deckfn::exodus
