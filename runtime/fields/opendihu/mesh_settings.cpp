#include "runtime/fields/opendihu/mesh_settings.h"

#include <algorithm>
#include <cmath>

#include "ir/support/spelling.h"
#include "runtime/fields/opendihu/limits.h"

namespace deckfn::opendihu {
namespace {

Triple read_elements(const Setting& options, std::size_t dimension) {
  const Setting counts = options["nElements"];
  const std::int64_t least = dimension == 1 ? 0 : 1;
  Triple elements = {0, 0, 0};
  for (std::size_t axis = 0; axis < dimension; ++axis) elements[axis] = counts.at(axis).whole(least, least);
  return elements;
}

Cuts cut_global_mesh(const Setting& options, const Grid& grid) {
  auto cuts = cut_evenly(read_elements(options, grid.dimension), grid.rank.count);
  if (!cuts) {
    ir::fail(options["nElements"].span(),
             "the mesh cannot be split into {} boxes of whole elements, one for each rank", grid.rank.count);
  }
  return std::move(*cuts);
}

/// Each rank's settings give only its own part, so those of the ranks in line with this one are asked for.
Cuts join_local_meshes(const Setting& options, const Grid& grid, const RankGroup& group) {
  const Setting counts = options["nRanks"];
  Box ranks;
  double product = 1;
  for (std::size_t axis = 0; axis < grid.dimension; ++axis) {
    ranks.end[axis] = counts.at(axis).whole(1, 1);
    product *= static_cast<double>(ranks.end[axis]);
  }
  if (product != grid.rank.count) {
    ir::fail(counts.span(), "'nRanks' makes {} ranks, but the mesh is on {}", product, grid.rank.count);
  }
  Cuts cuts;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    cuts[axis] = {0};
    Triple place = ranks.node_at(grid.rank.own);
    for (place[axis] = 0; place[axis] < ranks.end[axis]; ++place[axis]) {
      const Setting theirs = group.view_of(static_cast<int>(ranks.offset_of(place)), options);
      const std::int64_t elements = read_elements(theirs, grid.dimension)[axis];
      if (elements == 0 && ranks.end[axis] > 1) options["nElements"].expected("at least 1 on each rank");
      cuts[axis].push_back(std::min(cuts[axis].back() + elements, limits::mesh_dofs));
    }
  }
  return cuts;
}

void require_within_limit(const Setting& options, const Grid& grid) {
  auto dofs = static_cast<double>(grid.dofs_per_node());
  for (const std::int64_t nodes : grid.all_nodes().end) dofs *= static_cast<double>(nodes);
  if (dofs > static_cast<double>(limits::mesh_dofs))
    ir::fail(options["nElements"].span(), "the mesh has more than the limit of {} dofs", limits::mesh_dofs);
}

void read_spacing(const Setting& options, bool global, Grid& grid) {
  const Setting extent = options["physicalExtent"];
  const Box nodes = global ? grid.all_nodes() : grid.seen_by(grid.rank.own);
  for (std::size_t axis = 0; axis < grid.dimension; ++axis) {
    const auto intervals = static_cast<double>(std::max<std::int64_t>(nodes.length(axis) - 1, 1));
    grid.spacing[axis] = extent.at(axis).real(1) / intervals;
    if (!grid.regular) continue;
    if (std::abs(grid.spacing[axis] - grid.spacing[0]) > 1e-14) {
      extent.warn(fmt::format("a regular mesh has one spacing, so {} is taken in place of {}",
                              grid.spacing[0], grid.spacing[axis]));
    }
    grid.spacing[axis] = grid.spacing[0];
  }
  const Setting offset = options["physicalOffset"];
  for (std::size_t axis = 0; axis < 3 && !grid.regular; ++axis) grid.origin[axis] = offset.at(axis).real(0);
}

void read_geometry(const Setting& options, bool global, const RankGroup& group, Grid& grid) {
  const Setting positions = options["nodePositions"];
  if (grid.regular || positions.size() == 0) {
    read_spacing(options, global, grid);
    return;
  }
  const bool from_file = positions.at(0).is(cpython::Kind::text);
  const std::int64_t width = options["nodeDimension"].whole(3, 1);
  grid.listed_whole = global && !from_file;
  grid.list_positions = [positions, group, width](const Grid& self, int rank) {
    const Box nodes = self.listed_whole ? self.all_nodes() : self.owned_by(rank);
    return group.view_of(rank, positions).positions(nodes.size(), width);
  };
  grid.listed[grid.rank.own] = grid.list_positions(grid, grid.rank.own);
}

std::optional<Grid> read_grid(const Setting& options, std::size_t dimension, const Setup& setup,
                              const RankGroup& enclosing) {
  for (const char* key : {"exelem", "exnode", "elements"}) {
    if (const Setting listed = options[key]; listed.given())
      ir::fail(listed.span(), "'{}' describes an unstructured mesh, and deckfn has only structured ones",
               key);
  }
  const Setting chosen = options["rankNos"];
  const RankGroup group = chosen.size() > 0 ? enclosing.whole_run().narrowed(chosen) : enclosing;
  if (!group.rank()) return std::nullopt;
  Grid grid;
  grid.name = options.key();
  grid.dimension = dimension > 0 ? dimension : std::clamp<std::size_t>(options["nElements"].size(), 1, 3);
  grid.basis = setup.basis;
  grid.regular = setup.regular;
  grid.hermite_derivatives = options["setHermiteDerivatives"].flag(true);
  grid.rank = *group.rank();
  const bool global = options["inputMeshIsGlobal"].flag(true);
  grid.cuts = global ? cut_global_mesh(options, grid) : join_local_meshes(options, grid, group);
  require_within_limit(options, grid);
  read_geometry(options, global, group, grid);
  return grid;
}

Setting mesh_named(const Setting& name, const Setting& meshes) {
  Setting options = meshes[name.text()];
  if (options.given()) return options;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < meshes.size(); ++i) names.push_back(meshes.key_at(i).text());
  ir::fail(name.span(), "there is no mesh {} under 'Meshes'{}", ir::quote(name.text()),
           ir::suggestion(name.text(), names));
}

}  // namespace

RankGroup RankGroup::narrowed(const Setting& list) const {
  if (list.size() == 0) return *this;
  const std::size_t count = members_ ? members_->size() : static_cast<std::size_t>(world_.count);
  std::vector<int> members;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const auto rank = static_cast<std::size_t>(list.at(i).whole(0, 0));
    if (rank < count) {
      members.push_back(run_rank_of(static_cast<int>(rank)));
    } else {
      list.warn(fmt::format("{} names rank {}, but has only {} to choose from", ir::quote(list.key()), rank,
                            count));
    }
  }
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  RankGroup group(world_);
  group.members_ = std::move(members);
  return group;
}

RankGroup RankGroup::joined(const RankGroup& other) const {
  RankGroup group(world_);
  if (members_ && other.members_)
    std::ranges::set_union(*members_, *other.members_, std::back_inserter(group.members_.emplace()));
  return group;
}

std::optional<Rank> RankGroup::rank() const {
  if (!members_) return world_;
  const auto found = std::ranges::find(*members_, world_.own);
  if (found == members_->end()) return std::nullopt;
  return Rank{static_cast<int>(found - members_->begin()), static_cast<int>(members_->size())};
}

Setting RankGroup::view_of(int member, const Setting& setting) const {
  const int rank = run_rank_of(member);
  return rank == world_.own ? setting : setting.on_rank(rank);
}

std::vector<Grid> read_grids(const Setting& block, const Setting& meshes, const Setup& setup,
                             const RankGroup& group) {
  const Setting names = block["meshName"];
  if (names.size() > 1 && setup.regular)
    ir::fail(names.span(), "a composite mesh is made of deformable meshes, not of regular ones");
  std::vector<Grid> grids;
  std::int64_t nodes = 0;
  for (std::size_t i = 0; i < std::max<std::size_t>(names.size(), 1); ++i) {
    const Setting options = names.size() > 0 ? mesh_named(names.at(i), meshes) : block;
    auto grid = read_grid(options, grids.empty() ? setup.dimension : grids[0].dimension, setup, group);
    if (grid) nodes += grid->all_nodes().size();
    if (i > 0 && grid.has_value() == grids.empty())
      ir::fail(names.span(), "the parts of a composite mesh must be on the same ranks");
    if (i > 0 && nodes > limits::composite_nodes)
      ir::fail(names.span(), "the composite mesh has more than the limit of {} nodes",
               limits::composite_nodes);
    if (grid) grids.push_back(std::move(*grid));
  }
  return grids;
}

}  // namespace deckfn::opendihu
