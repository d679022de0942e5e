#include "runtime/fields/opendihu/connections.h"

#include <set>

#include "ir/support/spelling.h"

namespace deckfn::opendihu {
namespace {

using SlotPairs = std::set<std::pair<std::size_t, std::size_t>>;

Field& field_at(const Slot& slot) { return slot.block->fields()[slot.field]; }

bool have_same_dofs(const Connection& connection) {
  return connection.from.block->mesh().dofs() == connection.to.block->mesh().dofs();
}

SlotPairs pairs_by_number(const Setting& targets, const Scheme& from, const Scheme& to) {
  SlotPairs pairs;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const std::int64_t target = targets.at(i).whole(-1, -1);
    const auto source =
        targets.is(cpython::Kind::dict) ? static_cast<std::size_t>(targets.key_at(i).whole(0, 0)) : i;
    if (target < 0) continue;
    if (source < from.slots.size() && target < std::ssize(to.slots)) {
      pairs.emplace(source, target);
    } else {
      targets.warn(fmt::format("slot {} is not connected to slot {}: the terms have {} and {}", source,
                               target, from.slots.size(), ir::counted(to.slots.size(), "slot")));
    }
  }
  return pairs;
}

void add_pairs_by_name(const SlotNamePairs& named, const Scheme& from, const Scheme& to, SlotPairs& pairs) {
  std::multimap<std::string_view, std::size_t> targets;
  for (std::size_t i = 0; i < to.slots.size(); ++i) targets.emplace(field_at(to.slots[i][0]).slot_name, i);
  targets.erase("");
  for (std::size_t source = 0; source < from.slots.size(); ++source) {
    const auto connect_to = [&](const std::string& name) {
      for (auto [target, end] = targets.equal_range(name); target != end; ++target)
        pairs.emplace(source, target->second);
    };
    const std::string& name = field_at(from.slots[source][0]).slot_name;
    connect_to(name);
    for (auto [pair, end] = named.equal_range(name); pair != end; ++pair) connect_to(pair->second);
  }
}

std::vector<Connection> connect(const Setting& targets, const SlotNamePairs& named, const Scheme& from,
                                const Scheme& to) {
  SlotPairs pairs = pairs_by_number(targets, from, to);
  add_pairs_by_name(named, from, to, pairs);
  std::vector<Connection> connections;
  for (const auto& [source, target] : pairs) {
    for (std::size_t i = 0; i < std::min(from.slots[source].size(), to.slots[target].size()); ++i) {
      const Connection connection{from.slots[source][i], to.slots[target][i]};
      connections.push_back(connection);
      if (have_same_dofs(connection)) continue;
      targets.warn(fmt::format("nothing moves from {} to {}: deckfn does not map between different meshes",
                               ir::quote(field_at(connection.from).name),
                               ir::quote(field_at(connection.to).name)));
    }
  }
  return connections;
}

}  // namespace

SlotNamePairs read_slot_name_pairs(const Setting& list) {
  SlotNamePairs pairs;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Setting pair = list.at(i);
    if (!pair.is(cpython::Kind::list) || pair.size() != 2) list.expected("a list of pairs of slot names");
    pairs.emplace(pair.at(0).text(), pair.at(1).text());
  }
  return pairs;
}

std::array<std::vector<Connection>, 2> read_connections(const Setting& coupling, const SlotNamePairs& named,
                                                        const Scheme* first, const Scheme* second) {
  if (!first || !second) return {};
  return {connect(coupling["connectedSlotsTerm1To2"], named, *first, *second),
          connect(coupling["connectedSlotsTerm2To1"], named, *second, *first)};
}

void transfer(const Connection& connection) {
  if (!have_same_dofs(connection)) return;
  const Field& from = field_at(connection.from);
  Field& to = field_at(connection.to);
  for (std::size_t dof = 0; dof < connection.to.block->mesh().dofs().size(); ++dof)
    to.values[dof * to.components] = from.values[dof * from.components];
}

}  // namespace deckfn::opendihu
