#include "runtime/fields/exodus/box_tree.h"

#include <algorithm>
#include <limits>

namespace deckfn::exodus {
namespace {

using Items = std::span<BoxTree::Item>;

constexpr float far = std::numeric_limits<float>::infinity();
constexpr Box no_box = {{far, far, far}, {-far, -far, -far}};

/// Twice the centre, which orders boxes just as well.
float middle_of(const Box& box, std::size_t axis) { return box.low[axis] + box.high[axis]; }

struct Cut {
  std::size_t axis = 0;
  float middle = 0;
};

/// Cuts across the axis along which the most boxes lie side by side, so that thin layers are told apart.
Cut choose_cut(Items items) {
  constexpr std::size_t most_samples = 24;
  std::array<const Box*, most_samples> samples;
  const std::size_t count = std::min(items.size(), most_samples);
  for (std::uint32_t i = 0; i < count; ++i) {
    // Multiples of the golden ratio, since an even stride would fall in step with a structured mesh.
    const std::uint32_t fraction = i * 0x9E37'79B9U;
    samples[i] = &items[items.size() == count ? i : (fraction * items.size()) >> 32].box;
  }
  Cut cut;
  float best = -1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    float lowest = far;
    float highest = -far;
    float middles = 0;
    float sizes = std::numeric_limits<float>::min();
    for (const Box* box : std::span(samples).first(count)) {
      const float middle = middle_of(*box, axis);
      lowest = std::min(lowest, middle);
      highest = std::max(highest, middle);
      middles += middle;
      sizes += box->high[axis] - box->low[axis];
    }
    const float side_by_side = (highest - lowest) / sizes;
    if (side_by_side > best) {
      best = side_by_side;
      cut = {axis, middles / static_cast<float>(count)};
    }
  }
  return cut;
}

/// Reorders the items, and returns the size of the first part. Each part gets at least a quarter.
std::size_t split_items(Items items) {
  const Cut cut = choose_cut(items);
  std::size_t below = 0;
  // It swaps every item, because a branch would be mispredicted half the time.
  for (BoxTree::Item& item : items) {
    const bool is_below = middle_of(item.box, cut.axis) < cut.middle;
    std::swap(item, items[below]);
    below += is_below ? 1 : 0;
  }
  if (4 * std::min(below, items.size() - below) >= items.size()) return below;
  const std::size_t half = items.size() / 2;
  std::nth_element(
      items.data(), &items[half], items.data() + items.size(),
      [&](const auto& a, const auto& b) { return middle_of(a.box, cut.axis) < middle_of(b.box, cut.axis); });
  return half;
}

}  // namespace

BoxTree::BoxTree(std::vector<Item> items) {
  nodes_.reserve((items.size() * 2 / 3) + 1);
  add(items);
}

BoxTree::Item BoxTree::add(std::span<Item> items) {
  std::array<Items, width> parts = {items};
  const std::size_t part_count = std::min(items.size(), width);
  if (items.size() <= width) {
    for (std::size_t i = 0; i < part_count; ++i) parts[i] = items.subspan(i, 1);
  } else {
    for (std::size_t i = 1; i < width; ++i) {
      Items& largest = *std::ranges::max_element(parts, {}, &Items::size);
      const std::size_t first = split_items(largest);
      parts[i] = largest.subspan(first);
      largest = largest.first(first);
    }
  }

  Item whole{no_box, static_cast<std::uint32_t>(nodes_.size())};
  const Lanes nothing = Lanes{} + std::numeric_limits<float>::quiet_NaN();
  nodes_.push_back({{nothing, nothing, nothing}, {nothing, nothing, nothing}, {}});
  for (std::size_t i = 0; i < part_count; ++i) {
    const Item child =
        parts[i].size() == 1 ? Item{parts[i][0].box, parts[i][0].number | item_flag} : add(parts[i]);
    Node& node = nodes_[whole.number];
    node.children[i] = child.number;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      node.low[axis][i] = child.box.low[axis];
      node.high[axis][i] = child.box.high[axis];
      whole.box.low[axis] = std::min(whole.box.low[axis], child.box.low[axis]);
      whole.box.high[axis] = std::max(whole.box.high[axis], child.box.high[axis]);
    }
  }
  return whole;
}

}  // namespace deckfn::exodus
