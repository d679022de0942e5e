#pragma once

#include <span>
#include <unordered_map>

#include "runtime/fields/opendihu/grid.h"

namespace deckfn::opendihu {

/// A block's mesh: one grid, or several that share nodes, and the dofs of it that this rank has.
class Mesh {
 public:
  /// Where a dof is.
  struct Place {
    std::size_t part = 0;
    Triple node = {};
    /// Which of the node's dofs it is.
    std::int64_t kind = 0;
  };

  explicit Mesh(std::vector<Grid> parts);

  [[nodiscard]] const std::vector<Grid>& parts() const { return parts_; }
  /// Shared dofs count once.
  [[nodiscard]] std::int64_t global_dof_count() const;
  /// Global natural numbers, in local order.
  [[nodiscard]] const std::vector<std::int64_t>& dofs() const { return dofs_; }
  /// Throws unless all are dofs of the mesh.
  void replace_dofs(std::span<const std::int64_t> dofs);

  [[nodiscard]] bool has_hosts_dofs() const { return has_hosts_dofs_; }

  [[nodiscard]] Place place_of(std::int64_t dof) const;
  [[nodiscard]] Point position_of(std::int64_t dof) const;
  /// The number of a node's first dof, or of the earlier part's where the node is shared.
  [[nodiscard]] std::int64_t dof_at(std::size_t part, const Triple& node) const;
  /// One more than the highest number, counting those that shared nodes leave unused.
  [[nodiscard]] std::int64_t end_of_dofs() const { return first_nodes_.back() * parts_[0].dofs_per_node(); }

 private:
  void find_shared_nodes();
  [[nodiscard]] std::int64_t number_of(std::size_t part, const Triple& node) const;

  std::vector<Grid> parts_;
  /// The nodes of all earlier parts, for each part and then for the end.
  std::vector<std::int64_t> first_nodes_;
  /// From the number of a dropped node to that of the earlier one in its place.
  std::unordered_map<std::int64_t, std::int64_t> shared_;
  std::vector<std::int64_t> dofs_;
  bool has_hosts_dofs_ = false;
};

}  // namespace deckfn::opendihu
