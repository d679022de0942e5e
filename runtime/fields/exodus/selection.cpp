#include "runtime/fields/exodus/selection.h"

#include <algorithm>

#include "ir/support/spelling.h"
#include "runtime/fields/exodus/limits.h"

namespace deckfn::exodus {
namespace {

using Names = std::vector<std::string>;

/// The rows of an array that must exist with this shape.
Rows rows_of(const NetcdfFile& file, const std::string& name, const std::vector<std::size_t>& shape,
             const std::vector<std::size_t>& leading = {}) {
  const std::optional<Variable> variable = file.find(name);
  if (!variable) ir::fail(ir::Fault::deck, "it is damaged: it lacks the array {}", name);
  if (variable->shape != shape)
    ir::fail(ir::Fault::deck, "it is damaged: the array {} has the wrong shape", name);
  return {*variable, leading, 0, shape[leading.size()]};
}

void require_within(std::size_t count, std::size_t limit, std::string_view noun) {
  if (count > limit) ir::fail(ir::Fault::deck, "{} {} are past the limit of {}", count, noun, limit);
}

[[noreturn]] void no_such(std::string_view kind, std::string_view name, const Names& known) {
  constexpr std::size_t most_shown = 12;
  Names shown;
  for (std::size_t i = 0; i < std::min(known.size(), most_shown); ++i) shown.push_back(ir::quote(known[i]));
  if (known.size() > most_shown) shown.emplace_back("...");
  ir::fail(ir::Fault::deck, "there is no {} {}; it has {}{}", kind, ir::quote(name),
           known.empty() ? "none" : ir::join(shown), ir::suggestion(name, known));
}

/// The positions of the names that equal `wanted`; failing that, of those that do in another letter case.
std::vector<std::size_t> matches(const Names& names, const std::string& wanted) {
  if (wanted.empty()) return {};
  const auto exact = std::ranges::find(names, wanted);
  if (exact != names.end()) return {static_cast<std::size_t>(exact - names.begin())};
  const std::string folded = ir::lower_case(wanted);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (ir::lower_case(names[i]) == folded) found.push_back(i);
  }
  return found;
}

std::size_t find_block(const NetcdfFile& file, const std::string& wanted) {
  const std::size_t count = file.dimension("num_el_blk");
  require_within(count, limits::exodus_names, "blocks");
  Names names = file.names("eb_names");
  names.resize(count);
  const std::vector<std::size_t> named = matches(names, wanted);
  if (named.size() == 1) return named.front();

  std::vector<long long> ids;
  if (count > 0) {
    file.read_integers(rows_of(file, "eb_prop1", {count}), [&](std::span<const long long> slab) {
      ids.insert(ids.end(), slab.begin(), slab.end());
    });
  }
  constexpr std::string_view prefix = "block_";
  const std::optional<long long> id =
      ir::parse_integer(wanted.substr(ir::lower_case(wanted).starts_with(prefix) ? prefix.size() : 0));
  for (std::size_t i = 0; i < count; ++i) {
    if (id == ids[i]) return i;
    if (names[i].empty()) names[i] = fmt::format("{}{}", prefix, ids[i]);
  }
  if (!named.empty()) {
    ir::fail(ir::Fault::deck, "the block {} could be {} or {}", ir::quote(wanted), ir::quote(names[named[0]]),
             ir::quote(names[named[1]]));
  }
  no_such("block", wanted, names);
}

void select_elements(const NetcdfFile& file, const Source& source, Selection& chosen) {
  chosen.block = find_block(file, source.block);
  const std::optional<Variable> connectivity = file.find(fmt::format("connect{}", chosen.block + 1));
  if (connectivity && connectivity->shape.size() != 2) {
    ir::fail(ir::Fault::deck, "the block {} does not list the same number of nodes for each element",
             ir::quote(source.block));
  }
  if (!connectivity || connectivity->shape[0] == 0)
    ir::fail(ir::Fault::deck, "the block {} has no elements", ir::quote(source.block));
  require_within(connectivity->shape[0], limits::exodus_elements, "elements in a block");
  chosen.connectivity = {*connectivity, {}, 0, connectivity->shape[0]};

  const std::string type = file.attribute(*connectivity, "elem_type");
  const std::size_t dimension = file.dimension("num_dim");
  chosen.shape = shape_named(type, connectivity->shape[1]);
  if (!chosen.shape || chosen.shape->dimension > dimension || dimension > 3) {
    ir::fail(
        ir::Fault::deck,
        "the block {} has the elem_type {}, with {} in {}; deckfn interpolates in HEX8, HEX20, HEX27, "
        "TET4, TET10, WEDGE6 and PYRAMID5 in 3 dimensions, and in flat QUAD4, QUAD8, QUAD9, TRI3 and TRI6",
        ir::quote(source.block), ir::quote(type), ir::counted(connectivity->shape[1], "node"),
        ir::counted(dimension, "dimension"));
  }
}

void select_coordinates(const NetcdfFile& file, Selection& chosen) {
  const std::size_t nodes = file.dimension("num_nodes");
  require_within(nodes, limits::exodus_nodes, "nodes");
  const std::size_t dimension = file.dimension("num_dim");
  const bool older = !file.find("coordx") && file.find("coord");
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    chosen.coordinates.push_back(older ? rows_of(file, "coord", {dimension, nodes}, {axis})
                                       : rows_of(file, std::string("coord") + "xyz" [axis], { nodes }));
  }
}

void select_values(const NetcdfFile& file, const Source& source, Selection& chosen) {
  Names names = file.names("name_nod_var");
  const std::size_t nodal_count = names.size();
  for (std::string& name : file.names("name_elem_var")) names.push_back(std::move(name));
  const std::vector<std::size_t> found = matches(names, source.variable);
  if (found.empty()) no_such("variable", source.variable, names);
  const std::size_t position = found.front();
  chosen.variable = names[position];
  chosen.nodal = position < nodal_count;

  const std::size_t steps = file.dimension("time_step");
  if (source.step > steps) {
    ir::fail(ir::Fault::deck, "there is no time_step {}: it has {}, counted from 1", source.step,
             ir::counted(steps, "step"));
  }
  if (source.step > file.whole_steps()) {
    ir::fail(ir::Fault::deck,
             "it is truncated, or still being written: time_step {} is not all there, and it has {}",
             source.step, ir::counted(file.whole_steps(), "whole step"));
  }
  const std::size_t step = source.step - 1;
  if (chosen.nodal) {
    const std::size_t nodes = chosen.coordinates.front().count;
    const std::string array = fmt::format("vals_nod_var{}", position + 1);
    chosen.values = !file.find(array) && file.find("vals_nod_var")
                        ? rows_of(file, "vals_nod_var", {steps, nodal_count, nodes}, {step, position})
                        : rows_of(file, array, {steps, nodes}, {step});
    return;
  }
  const std::string array = fmt::format("vals_elem_var{}eb{}", position - nodal_count + 1, chosen.block + 1);
  if (!file.find(array)) {
    ir::fail(ir::Fault::deck, "the element variable {} has no values on the block {}",
             ir::quote(chosen.variable), ir::quote(source.block));
  }
  chosen.values = rows_of(file, array, {steps, chosen.connectivity.count}, {step});
}

}  // namespace

Selection select_field(const NetcdfFile& file, const Source& source) {
  if (file.dimension("num_dim") == 0)
    ir::fail(ir::Fault::deck, "it is a netCDF file but not an Exodus file: it has no dimension num_dim");
  Selection chosen;
  select_elements(file, source, chosen);
  select_coordinates(file, chosen);
  select_values(file, source, chosen);
  return chosen;
}

}  // namespace deckfn::exodus
