#include "runtime/fields/opendihu/output/cloud.h"

#include <algorithm>

#include "ir/support/diagnostic.h"

namespace deckfn::opendihu {
namespace {

void require_numberable(std::size_t corners) {
  if (corners > INT32_MAX) ir::fail(ir::Fault::deck, "the mesh has too many cells for 'combineFiles'");
}

}  // namespace

Cloud Cloud::of_nodes(const Snapshot& snapshot, std::size_t part, const Box& nodes, std::optional<int> rank) {
  const Grid& grid = snapshot.mesh().parts()[part];
  Cloud cloud;
  nodes.for_each([&](const Triple& node) {
    for (const double coordinate : grid.position(node))
      cloud.points.push_back(static_cast<float>(coordinate));
    cloud.ranks.push_back(rank ? *rank : grid.owner_of(node));
  });
  for (std::size_t number = 0; number < snapshot.fields().size(); ++number) {
    const Field& field = *snapshot.fields()[number];
    Array array{snapshot.name_of(number), padded_width(field), {}};
    nodes.for_each([&](const Triple& node) {
      const double* components = snapshot.at(number, part, node);
      for (std::size_t c = 0; c < array.width; ++c)
        array.values.push_back(c < field.components ? static_cast<float>(components[c]) : 0);
    });
    cloud.arrays.push_back(std::move(array));
  }
  return cloud;
}

Cloud Cloud::of_mesh(const Snapshot& snapshot, std::size_t part) {
  constexpr std::array<Triple, 8> corners = {
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  const Grid& grid = snapshot.mesh().parts()[part];
  const Box nodes = grid.all_nodes();
  Box cells = nodes;
  for (std::size_t axis = 0; axis < grid.dimension; ++axis) --cells.end[axis];
  const auto cell = std::span(corners).first(std::size_t{1} << grid.dimension);
  require_numberable(static_cast<std::size_t>(cells.size()) * cell.size());
  Cloud cloud = of_nodes(snapshot, part, nodes, std::nullopt);
  cells.for_each([&](const Triple& first) {
    for (const Triple& corner : cell)
      cloud.corners.push_back(static_cast<std::int32_t>(nodes.offset_of(first) + nodes.offset_of(corner)));
    cloud.corner_counts.push_back(static_cast<std::uint8_t>(cell.size()));
  });
  return cloud;
}

void Cloud::put_into(Parcel& parcel) const {
  parcel.put(points);
  parcel.put(ranks);
  parcel.put(corners);
  parcel.put(corner_counts);
  std::vector<std::size_t> widths;
  for (const Array& array : arrays) widths.push_back(array.width);
  parcel.put(widths);
  for (const Array& array : arrays) {
    parcel.put(array.name);
    parcel.put(array.values);
  }
}

Cloud Cloud::take_from(Parcel& parcel) {
  Cloud cloud;
  cloud.points = parcel.take<std::vector<float>>();
  cloud.ranks = parcel.take<std::vector<std::int32_t>>();
  cloud.corners = parcel.take<std::vector<std::int32_t>>();
  cloud.corner_counts = parcel.take<std::vector<std::uint8_t>>();
  parcel.require(!cloud.ranks.empty() && cloud.points.size() == 3 * cloud.ranks.size());
  parcel.require(std::ranges::all_of(
      cloud.corners, [&](std::int32_t corner) { return corner >= 0 && corner < std::ssize(cloud.ranks); }));
  for (const std::size_t width : parcel.take<std::vector<std::size_t>>()) {
    cloud.arrays.push_back({parcel.take<std::string>(), width, parcel.take<std::vector<float>>()});
    parcel.require(cloud.arrays.back().values.size() / cloud.ranks.size() == width);
  }
  return cloud;
}

void Cloud::append(const Cloud& other) {
  const std::size_t before = ranks.size();
  require_numberable(std::max(corners.size() + other.corners.size(), before + other.ranks.size()));
  points.insert(points.end(), other.points.begin(), other.points.end());
  ranks.insert(ranks.end(), other.ranks.begin(), other.ranks.end());
  for (const std::int32_t corner : other.corners)
    corners.push_back(corner + static_cast<std::int32_t>(before));
  corner_counts.insert(corner_counts.end(), other.corner_counts.begin(), other.corner_counts.end());
  for (const Array& theirs : other.arrays) {
    // Names need not be unique, so one that has just been extended is passed over.
    auto own = std::ranges::find_if(arrays, [&](const Array& array) {
      return array.name == theirs.name && array.width == theirs.width &&
             array.values.size() == before * array.width;
    });
    if (own == arrays.end())
      own = arrays.insert(own, {theirs.name, theirs.width, std::vector<float>(before * theirs.width)});
    own->values.insert(own->values.end(), theirs.values.begin(), theirs.values.end());
  }
  for (Array& array : arrays) array.values.resize(ranks.size() * array.width);
}

}  // namespace deckfn::opendihu
