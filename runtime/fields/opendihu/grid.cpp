#include "runtime/fields/opendihu/grid.h"

#include <algorithm>
#include <bit>

namespace deckfn::opendihu {

bool Box::contains(const Triple& node) const {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (node[axis] < begin[axis] || node[axis] >= end[axis]) return false;
  }
  return true;
}

std::int64_t Box::offset_of(const Triple& node) const {
  return (((node[2] - begin[2]) * length(1) + node[1] - begin[1]) * length(0)) + node[0] - begin[0];
}

Triple Box::node_at(std::int64_t offset) const {
  const std::int64_t row = offset / length(0);
  return {begin[0] + (offset % length(0)), begin[1] + (row % length(1)), begin[2] + (row / length(1))};
}

std::optional<Cuts> cut_evenly(const Triple& elements, int rank_count) {
  const auto room = [&](std::size_t axis) { return std::max<std::int64_t>(elements[axis], 1); };
  std::optional<Triple> best;
  double least_area = 0;
  for (std::int64_t x = 1; x <= std::min<std::int64_t>(rank_count, room(0)); ++x) {
    const std::int64_t rest = rank_count % x == 0 ? rank_count / x : 0;
    for (std::int64_t y = 1; y <= std::min(rest, room(1)); ++y) {
      if (rest % y != 0 || rest / y > room(2)) continue;
      const Triple ranks = {x, y, rest / y};
      double area = 0;
      for (std::size_t axis = 0; axis < 3; ++axis)
        area += static_cast<double>(ranks[axis] - 1) / static_cast<double>(room(axis));
      if (best && area >= least_area) continue;
      best = ranks;
      least_area = area;
    }
  }
  if (!best) return std::nullopt;
  Cuts cuts;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::int64_t parts = (*best)[axis];
    for (std::int64_t part = 0; part <= parts; ++part)
      cuts[axis].push_back((part * (elements[axis] / parts)) + std::min(part, elements[axis] % parts));
  }
  return cuts;
}

Box Grid::all_nodes() const {
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis) box.end[axis] = (degree() * cuts[axis].back()) + 1;
  return box;
}

Box Grid::ranks() const {
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis) box.end[axis] = std::ssize(cuts[axis]) - 1;
  return box;
}

Box Grid::seen_by(int some_rank) const {
  const Triple place = ranks().node_at(some_rank);
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto part = static_cast<std::size_t>(place[axis]);
    box.begin[axis] = degree() * cuts[axis][part];
    box.end[axis] = (degree() * cuts[axis][part + 1]) + 1;
  }
  return box;
}

Box Grid::owned_by(int some_rank) const {
  Box box = seen_by(some_rank);
  const Box all = all_nodes();
  for (std::size_t axis = 0; axis < 3; ++axis) box.end[axis] -= box.end[axis] < all.end[axis] ? 1 : 0;
  return box;
}

int Grid::owner_of(const Triple& node) const {
  Triple place{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto inner = cuts[axis].begin() + 1;
    place[axis] = std::upper_bound(inner, cuts[axis].end() - 1, node[axis] / degree()) - inner;
  }
  return static_cast<int>(ranks().offset_of(place));
}

Point Grid::position(const Triple& node) const {
  Point point = origin;
  if (!list_positions) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      point[axis] += static_cast<double>(node[axis]) * spacing[axis];
    return point;
  }
  const int owner = listed_whole ? rank.own : owner_of(node);
  auto found = listed.find(owner);
  if (found == listed.end()) found = listed.emplace(owner, list_positions(*this, owner)).first;
  const Box box = listed_whole ? all_nodes() : owned_by(owner);
  std::copy_n(found->second.begin() + (3 * box.offset_of(node)), 3, point.begin());
  return point;
}

Point Grid::geometry(const Triple& node, std::int64_t kind) const {
  if (kind == 0) return position(node);
  const auto directions = static_cast<unsigned>(kind);
  if (!std::has_single_bit(directions) || !(regular || hermite_derivatives)) return {};
  const auto axis = static_cast<std::size_t>(std::countr_zero(directions));
  Triple before = node;
  Triple after = node;
  before[axis] = std::max<std::int64_t>(node[axis] - 1, 0);
  after[axis] = std::min(node[axis] + 1, all_nodes().end[axis] - 1);
  const auto intervals = static_cast<double>(std::max<std::int64_t>(after[axis] - before[axis], 1));
  const Point from = position(before);
  Point slope = position(after);
  for (std::size_t i = 0; i < 3; ++i) slope[i] = (slope[i] - from[i]) / intervals;
  return slope;
}

}  // namespace deckfn::opendihu
