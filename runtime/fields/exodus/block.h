#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/fields/exodus/shapes.h"

namespace deckfn::exodus {

/// The elements of one block, all of one shape.
struct Block {
  const Shape* shape = nullptr;
  /// The file's nodes from the block's lowest to its highest. In two dimensions z is 0.
  std::vector<Point> nodes;
  /// The position of `nodes[0]` in the file, from 0.
  std::size_t first_node = 0;
  /// Indices into `nodes`, an element after another.
  std::vector<std::uint32_t> connectivity;

  bool operator==(const Block&) const = default;

  [[nodiscard]] std::size_t element_count() const { return connectivity.size() / shape->node_count; }
  [[nodiscard]] std::span<const std::uint32_t> nodes_of(std::size_t element) const {
    return {&connectivity[element * shape->node_count], shape->node_count};
  }
};

}  // namespace deckfn::exodus
