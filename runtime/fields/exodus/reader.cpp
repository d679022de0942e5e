#include "runtime/fields/exodus/reader.h"

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"

namespace deckfn::exodus {
namespace {

/// Fills in the connectivity and `first_node`, and returns how many of the file's nodes the block spans.
std::size_t read_connectivity(const NetcdfFile& file, const Selection& chosen, Block& block) {
  const auto node_count = static_cast<long long>(chosen.coordinates.front().count);
  std::vector<std::uint32_t>& numbers = block.connectivity;
  long long lowest = node_count;
  long long highest = 1;
  file.read_integers(chosen.connectivity, [&](std::span<const long long> slab) {
    for (const long long& node : slab) {
      if (node < 1 || node > node_count) {
        const std::size_t entry = numbers.size() + static_cast<std::size_t>(&node - slab.data());
        ir::fail(ir::Fault::deck, "it is damaged: element {} of {} names node {}, and the nodes are 1 to {}",
                 (entry / block.shape->node_count) + 1, chosen.connectivity.variable.name, node, node_count);
      }
      lowest = std::min(lowest, node);
      highest = std::max(highest, node);
    }
    numbers.reserve(chosen.connectivity.count * block.shape->node_count);
    numbers.insert(numbers.end(), slab.begin(), slab.end());
  });
  for (std::uint32_t& node : numbers) node -= static_cast<std::uint32_t>(lowest);
  block.first_node = static_cast<std::size_t>(lowest - 1);
  return static_cast<std::size_t>(highest - lowest + 1);
}

Rows nodes_of(Rows rows, const Block& block, std::size_t count) {
  rows.first = block.first_node;
  rows.count = count;
  return rows;
}

/// VTK and meshio write three coordinates even for a flat mesh.
void flatten(Block& block) {
  constexpr double flatness = 1e-6;
  const Point first = block.nodes[block.connectivity[0]];
  double width = 0;
  for (const std::uint32_t node : block.connectivity)
    width = std::max(
        {width, std::abs(block.nodes[node][0] - first[0]), std::abs(block.nodes[node][1] - first[1])});
  for (const std::uint32_t node : block.connectivity) {
    if (std::abs(block.nodes[node][2] - first[2]) <= flatness * width) continue;
    ir::fail(ir::Fault::deck,
             "the block is a surface in space, with z = {} at node {} and {} at node {}; quadrilaterals and "
             "triangles "
             "must lie at one z",
             first[2], block.first_node + block.connectivity[0] + 1, block.nodes[node][2],
             block.first_node + node + 1);
  }
  for (Point& node : block.nodes) node[2] = 0;
}

}  // namespace

Block read_block(const NetcdfFile& file, const Selection& chosen) {
  constexpr double largest_coordinate = 1e30;
  Block block;
  block.shape = chosen.shape;
  const std::size_t count = read_connectivity(file, chosen, block);
  for (std::size_t axis = 0; axis < chosen.coordinates.size(); ++axis) {
    std::size_t node = 0;
    file.read_reals(nodes_of(chosen.coordinates[axis], block, count), [&](std::span<const double> slab) {
      const auto bad =
          std::ranges::find_if(slab, [](double x) { return !(std::abs(x) < largest_coordinate); });
      if (bad != slab.end()) {
        ir::fail(ir::Fault::deck, "it is damaged: node {} has {} = {}",
                 block.first_node + node + static_cast<std::size_t>(bad - slab.begin()) + 1, "xyz"[axis],
                 *bad);
      }
      block.nodes.reserve(count);
      if (axis == 0) block.nodes.resize(node + slab.size());
      for (const double coordinate : slab) block.nodes[node++][axis] = coordinate;
    });
  }
  if (chosen.coordinates.size() > block.shape->dimension) flatten(block);
  return block;
}

std::vector<double> read_values(const NetcdfFile& file, const Selection& chosen, const Block& block) {
  const Rows rows = chosen.nodal ? nodes_of(chosen.values, block, block.nodes.size()) : chosen.values;
  std::vector<double> values;
  values.reserve(rows.count);
  file.read_reals(
      rows, [&](std::span<const double> slab) { values.insert(values.end(), slab.begin(), slab.end()); });
  const auto is_unwritten = [&](double value) { return rows.variable.is_unwritten(value); };
  // The nodes of other blocks may well have no values.
  const auto lacks_value = [&](std::uint32_t node) { return is_unwritten(values[node]); };
  if (std::ranges::any_of(values, is_unwritten) &&
      (!chosen.nodal || std::ranges::any_of(block.connectivity, lacks_value))) {
    ir::fail(ir::Fault::deck, "the variable {} was not written for the whole block at time_step {}",
             ir::quote(chosen.variable), chosen.values.leading.front() + 1);
  }
  return values;
}

}  // namespace deckfn::exodus
