#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/fields/opendihu/setup.h"

namespace deckfn::opendihu {

/// A count or an index in each direction.
using Triple = std::array<std::int64_t, 3>;
using Point = std::array<double, 3>;

/// The nodes from `begin` up to, but without, `end`.
struct Box {
  Triple begin = {0, 0, 0};
  Triple end = {1, 1, 1};

  [[nodiscard]] std::int64_t length(std::size_t axis) const { return end[axis] - begin[axis]; }
  [[nodiscard]] std::int64_t size() const { return length(0) * length(1) * length(2); }
  [[nodiscard]] bool contains(const Triple& node) const;
  /// A node's place in the box, with x fastest.
  [[nodiscard]] std::int64_t offset_of(const Triple& node) const;
  [[nodiscard]] Triple node_at(std::int64_t offset) const;

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::int64_t k = begin[2]; k < end[2]; ++k) {
      for (std::int64_t j = begin[1]; j < end[1]; ++j) {
        for (std::int64_t i = begin[0]; i < end[0]; ++i) visit(Triple{i, j, k});
      }
    }
  }
};

/// For each direction, the first element of each rank and then the number of elements.
using Cuts = std::array<std::vector<std::int64_t>, 3>;

/// Splits the elements into `rank_count` boxes with the least area between them, unless they are too few.
[[nodiscard]] std::optional<Cuts> cut_evenly(const Triple& elements, int rank_count);

/// One structured mesh, whole, with its division among ranks. An unused direction has one node.
struct Grid {
  std::string name;
  std::size_t dimension = 1;
  Basis basis = Basis::linear;
  bool regular = false;
  bool hermite_derivatives = true;
  Rank rank;
  Cuts cuts;

  /// Where the nodes are, unless they are listed.
  Point origin = {};
  Point spacing = {};
  /// x, y and z of the nodes that a rank owns, or of all nodes if `listed_whole`.
  std::function<std::vector<double>(const Grid& grid, int rank)> list_positions;
  bool listed_whole = false;

  /// The node intervals of an element.
  [[nodiscard]] std::int64_t degree() const { return basis == Basis::quadratic ? 2 : 1; }
  [[nodiscard]] std::int64_t dofs_per_node() const { return basis == Basis::hermite ? 1 << dimension : 1; }
  [[nodiscard]] Box all_nodes() const;
  /// The grid of ranks.
  [[nodiscard]] Box ranks() const;
  [[nodiscard]] Box owned_by(int some_rank) const;
  /// With the layer of ghost nodes on its upper sides.
  [[nodiscard]] Box seen_by(int some_rank) const;
  [[nodiscard]] Box owned() const { return owned_by(rank.own); }
  [[nodiscard]] int owner_of(const Triple& node) const;
  [[nodiscard]] Point position(const Triple& node) const;
  /// The geometry's dof number `kind` of a node: its position, or a Hermite derivative of that.
  [[nodiscard]] Point geometry(const Triple& node, std::int64_t kind) const;

  /// What `list_positions` has given so far, by rank.
  mutable std::map<int, std::vector<double>> listed;
};

}  // namespace deckfn::opendihu
