#include "runtime/fields/opendihu/mesh.h"

#include <algorithm>
#include <cmath>

#include "ir/support/diagnostic.h"

namespace deckfn::opendihu {
namespace {

/// Finds a node within OpenDiHu's tolerance of a point, among nodes sorted into small cubes.
class NodeIndex {
 public:
  void add(const Point& point, std::int64_t number) {
    const Triple cube = cube_of(point, 0);
    if (!near(point, cube, 0)) nodes_.emplace(hash_of(cube), std::pair(point, number));
  }

  [[nodiscard]] std::optional<std::int64_t> find(const Point& point) const {
    Box cubes{cube_of(point, -tolerance), cube_of(point, tolerance)};
    for (std::int64_t& end : cubes.end) ++end;
    std::optional<std::int64_t> found;
    cubes.for_each([&](const Triple& cube) { found = found ? found : near(point, cube, tolerance); });
    return found;
  }

 private:
  static constexpr double tolerance = 1e-5;

  static Triple cube_of(const Point& point, double shift) {
    constexpr double side = 4 * tolerance;
    Triple cube{};
    for (std::size_t axis = 0; axis < 3; ++axis)
      cube[axis] = std::llround(std::clamp((point[axis] + shift) / side, -0x1p60, 0x1p60));
    return cube;
  }

  static std::uint64_t hash_of(const Triple& cube) {
    std::uint64_t hash = 0;
    for (const std::int64_t index : cube)
      hash = (hash + static_cast<std::uint64_t>(index)) * 0x9E3779B97F4A7C15U;
    return hash;
  }

  [[nodiscard]] std::optional<std::int64_t> near(const Point& point, const Triple& cube, double reach) const {
    for (auto [entry, end] = nodes_.equal_range(hash_of(cube)); entry != end; ++entry) {
      const auto& [other, number] = entry->second;
      if (std::hypot(point[0] - other[0], point[1] - other[1], point[2] - other[2]) <= reach) return number;
    }
    return std::nullopt;
  }

  std::unordered_multimap<std::uint64_t, std::pair<Point, std::int64_t>> nodes_;
};

}  // namespace

Mesh::Mesh(std::vector<Grid> parts) : parts_(std::move(parts)), first_nodes_{0} {
  std::int64_t owned_nodes = 0;
  for (const Grid& part : parts_) {
    first_nodes_.push_back(first_nodes_.back() + part.all_nodes().size());
    owned_nodes += part.owned().size();
  }
  find_shared_nodes();
  const std::int64_t per_node = parts_[0].dofs_per_node();
  dofs_.reserve(static_cast<std::size_t>(owned_nodes * per_node));
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    const Box all = parts_[part].all_nodes();
    parts_[part].owned().for_each([&](const Triple& node) {
      const std::int64_t number = first_nodes_[part] + all.offset_of(node);
      if (part > 0 && shared_.contains(number)) return;
      for (std::int64_t kind = 0; kind < per_node; ++kind) dofs_.push_back((number * per_node) + kind);
    });
  }
}

void Mesh::find_shared_nodes() {
  NodeIndex earlier;
  for (std::size_t part = 1; part < parts_.size(); ++part) {
    parts_[part - 1].all_nodes().for_each([&](const Triple& node) {
      const std::int64_t number = number_of(part - 1, node);
      if (!shared_.contains(number)) earlier.add(parts_[part - 1].position(node), number);
    });
    parts_[part].all_nodes().for_each([&](const Triple& node) {
      if (const auto same = earlier.find(parts_[part].position(node))) shared_[number_of(part, node)] = *same;
    });
  }
}

std::int64_t Mesh::number_of(std::size_t part, const Triple& node) const {
  return first_nodes_[part] + parts_[part].all_nodes().offset_of(node);
}

std::int64_t Mesh::global_dof_count() const {
  return (first_nodes_.back() - std::ssize(shared_)) * parts_[0].dofs_per_node();
}

void Mesh::replace_dofs(std::span<const std::int64_t> dofs) {
  const std::int64_t end = end_of_dofs();
  for (const std::int64_t dof : dofs) {
    if (dof < 0 || dof >= end)
      ir::fail(ir::Fault::argument, "the mesh has no dof {}: its numbers run from 0 to {}", dof, end - 1);
  }
  dofs_ = std::vector(dofs.begin(), dofs.end());
  has_hosts_dofs_ = true;
}

Mesh::Place Mesh::place_of(std::int64_t dof) const {
  const std::int64_t per_node = parts_[0].dofs_per_node();
  const std::int64_t number = dof / per_node;
  const auto part =
      static_cast<std::size_t>(std::ranges::upper_bound(first_nodes_, number) - first_nodes_.begin() - 1);
  return {part, parts_[part].all_nodes().node_at(number - first_nodes_[part]), dof % per_node};
}

Point Mesh::position_of(std::int64_t dof) const {
  const Place place = place_of(dof);
  return parts_[place.part].position(place.node);
}

std::int64_t Mesh::dof_at(std::size_t part, const Triple& node) const {
  const std::int64_t number = number_of(part, node);
  const auto same = shared_.find(number);
  return (same == shared_.end() ? number : same->second) * parts_[0].dofs_per_node();
}

}  // namespace deckfn::opendihu
