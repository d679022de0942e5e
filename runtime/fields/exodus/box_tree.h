#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace deckfn::exodus {

struct Box {
  std::array<float, 3> low;
  std::array<float, 3> high;
};

/// A hierarchy of bounding boxes with four children to a node. It splits by count and not by size, so a
/// graded mesh costs no more than an even one.
class BoxTree {
 public:
  struct Item {
    Box box;
    /// Below 2^31.
    std::uint32_t number;
  };

  BoxTree() = default;
  /// There must be at least one item.
  explicit BoxTree(std::vector<Item> items);

  /// Calls `visit` with the number of each item that touches `query`, in a fixed order, until it returns
  /// true.
  template <class Visit>
  void search(const Box& query, Visit visit) const {
    std::array<std::uint32_t, most_pending> pending;
    pending[0] = 0;
    for (std::size_t count = 1; count > 0;) {
      const std::uint32_t next = pending[--count];
      if ((next & item_flag) != 0) {
        if (visit(next & ~item_flag)) return;
        continue;
      }
      const Node& node = nodes_[next];
      const auto touches = (node.low[0] <= query.high[0]) & (node.high[0] >= query.low[0]) &
                           (node.low[1] <= query.high[1]) & (node.high[1] >= query.low[1]) &
                           (node.low[2] <= query.high[2]) & (node.high[2] >= query.low[2]);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < width; ++i) {
        pending[count] = node.children[i];
        count += touches[i] & 1;
      }
    }
  }

 private:
  static constexpr std::size_t width = 4;
  static constexpr std::uint32_t item_flag = 1U << 31;
  /// A child has at most 9/16 of its parent's items. So there are under 40 levels, and each leaves 3 waiting.
  static constexpr std::size_t most_pending = 128;

  using Lanes [[gnu::vector_size(width * sizeof(float))]] = float;

  /// A lane without a child holds NaN, which touches nothing.
  struct Node {
    Lanes low[3];
    Lanes high[3];
    std::array<std::uint32_t, width> children;
  };

  /// Adds the subtree of these items, and gives its bounds and what its parent calls it.
  Item add(std::span<Item> items);

  std::vector<Node> nodes_;
};

}  // namespace deckfn::exodus
