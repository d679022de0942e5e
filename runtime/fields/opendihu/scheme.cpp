#include "runtime/fields/opendihu/scheme.h"

#include <algorithm>
#include <utility>

#include "ir/support/limits.h"
#include "ir/support/spelling.h"
#include "runtime/fields/opendihu/connections.h"
#include "runtime/fields/opendihu/limits.h"
#include "runtime/fields/opendihu/mesh_settings.h"

namespace deckfn::opendihu {
namespace {

/// A `Dummy`'s term is empty.
bool is_skipped_solver(const Setting& options) {
  return options.is(cpython::Kind::dict) && options.size() > 0 && !options.holds_block();
}

/// As in OpenDiHu, a coupling shows a writer only its first term.
void add_written_meshes(const Scheme& root, std::size_t instance, std::vector<WrittenMesh>& meshes) {
  std::vector pending = {&root};
  while (!pending.empty()) {
    const Scheme& scheme = *pending.back();
    pending.pop_back();
    if (scheme.block) {
      WrittenMesh mesh = scheme.block->as_written();
      mesh.order = instance;
      if (mesh.name == "PrescribedValues") mesh.name = fmt::format("anonymous{}", instance);
      const auto same = std::ranges::find(meshes, mesh.name, &WrittenMesh::name);
      if (same != meshes.end() && same->mesh->dofs() == mesh.mesh->dofs()) {
        same->fields.insert(same->fields.end(), mesh.fields.begin(), mesh.fields.end());
        continue;
      }
      if (same != meshes.end()) mesh.name += fmt::format("_{}", meshes.size());
      meshes.push_back(std::move(mesh));
    }
    std::vector<const Scheme*> inner;
    std::ranges::copy_if(scheme.children, std::back_inserter(inner), std::identity());
    if (scheme.is_coupling()) inner.resize(1);
    pending.insert(pending.end(), inner.rbegin(), inner.rend());
  }
}

/// Walks the settings with a stack of its own, and finishes each scheme once its children are known.
class SchemeReader {
 public:
  SchemeReader(Script& script, const Setup& setup, Schemes& result)
      : script_(script), setup_(setup), config_(script), meshes_(config_["Meshes"]), result_(result) {}

  void read() {
    if (!config_.holds_block()) ir::fail(config_.span(), "'config' has no 'PrescribedValues' block");
    if (script_.config().weight > limits::blocks_and_fields)
      ir::fail(config_.span(), "'config' has more than the limit of {} blocks and fields",
               limits::blocks_and_fields);
    const SlotNamePairs named = read_slot_name_pairs(config_["connectedSlots"]);
    enter(config_, "", RankGroup(setup_.rank));
    while (!open_.empty()) {
      Pending& top = open_.back();
      if (top.scheme.children.size() < top.children.size()) {
        const Child child = top.children[top.scheme.children.size()];
        enter(child.options, child.key, child.group);
        continue;
      }
      Scheme* finished = finish(top, named);
      open_.pop_back();
      deliver(finished);
    }
    warn_of_slots_fed_by_name(named);
  }

 private:
  struct Child {
    Setting options;
    std::string key;
    RankGroup group;
    /// Among the instances.
    std::size_t number = 0;
  };

  struct Pending {
    Setting options;
    Scheme scheme;
    std::vector<Child> children;
    /// Of `MultipleInstances`: the ranks that have any, and whether this one lacks some.
    std::optional<RankGroup> ranks;
    bool is_partial = false;
  };

  void deliver(Scheme* scheme) {
    if (open_.empty()) {
      result_.root = scheme;
    } else {
      open_.back().scheme.children.push_back(scheme);
    }
  }

  void enter(const Setting& options, const std::string& key, const RankGroup& group) {
    if (key == "PrescribedValues") return deliver(read_block(options, group));
    if (is_skipped_solver(options)) {
      for (Pending& outer : open_) outer.scheme.skips_solver = true;
    }
    if (!options.holds_block() || !group.rank()) return deliver(nullptr);
    if (open_.size() >= limits::nesting)
      ir::fail(options.span(), "the settings are nested deeper than the limit of {}", limits::nesting);
    Pending pending{options, {}, {}, {}, false};
    if (key == "Coupling" || key == "GodunovSplitting" || key == "StrangSplitting" ||
        key == "MultipleCoupling") {
      pending.scheme.kind = key == "StrangSplitting" ? Scheme::Kind::strang : Scheme::Kind::coupling;
      pending.scheme.stepping.emplace(options);
      for (std::size_t number = 1;; ++number) {
        const Setting term = options[fmt::format("Term{}", number)];
        if (number > 2 && (key != "MultipleCoupling" || !term.given())) break;
        if (number > limits::nesting) ir::fail(term.span(), "the limit on terms is {}", limits::nesting);
        pending.children.push_back({term, "", group});
      }
    } else if (key == "MultipleInstances") {
      pending.scheme.kind = Scheme::Kind::instances;
      read_instances(group, pending);
    } else {
      if (key == "RepeatedCall") pending.scheme.stepping.emplace(options);
      if (key.starts_with("PreciceAdapter")) {
        options.warn(
            "deckfn does not couple through preCICE, so what is inside takes its own time steps and gets no "
            "data");
      }
      pending.children = solvers_in(options, group);
    }
    open_.push_back(std::move(pending));
  }

  void read_instances(const RankGroup& group, Pending& pending) {
    const Setting& options = pending.options;
    const Setting instances = options["instances"];
    if (!instances.is(cpython::Kind::list)) instances.expected("a list of dicts");
    const auto wanted = static_cast<std::size_t>(options["nInstances"].whole(1, 0));
    if (wanted > instances.size())
      instances.warn(fmt::format("'nInstances' is {}, but 'instances' has {}", wanted, instances.size()));
    for (std::size_t i = 0; i < std::min(wanted, instances.size()); ++i) {
      const Setting instance = instances.at(i);
      // Scripts put None in place of other ranks' instances.
      const RankGroup ranks = instance.given() ? group.narrowed(instance["ranks"]) : group;
      pending.ranks = pending.ranks ? pending.ranks->joined(ranks) : ranks;
      if (instance.given() && ranks.rank()) {
        pending.children.push_back({instance, "", ranks, i});
      } else {
        pending.is_partial = true;
      }
    }
    if (const Setting all = options["ranksAllComputedInstances"]; all.size() > 0)
      pending.ranks = group.narrowed(all);
  }

  std::vector<Child> solvers_in(const Setting& options, const RankGroup& group) {
    std::vector<Child> children;
    for (std::size_t i = 0; i < options.size(); ++i) {
      const Setting key = options.key_at(i);
      const std::string name = key.is(cpython::Kind::text) ? key.text() : "";
      const Setting member = name.empty() ? options.at(i) : options[name];
      if (name != "PrescribedValues" && !member.holds_block()) continue;
      children.push_back({member, name, group});
    }
    return children;
  }

  Scheme* read_block(const Setting& options, const RankGroup& group) {
    if (!options.is(cpython::Kind::dict)) options.expected("a dict");
    std::vector<Grid> grids = read_grids(options, meshes_, setup_, group);
    if (grids.empty()) return nullptr;
    const std::array lengths = {options["fieldVariables1"].size(), options["fieldVariables2"].size()};
    const std::size_t per_dof = 1 + (lengths[0] * setup_.components[0]) + (lengths[1] * setup_.components[1]);
    for (const Grid& grid : grids)
      values_ +=
          static_cast<double>(grid.owned().size() * grid.dofs_per_node()) * static_cast<double>(per_dof);
    if (values_ > static_cast<double>(limits::rank_values))
      ir::fail(options.span(), "this rank would hold more than the limit of {} values", limits::rank_values);

    const Block::Numbering numbering{result_.blocks.size(), result_.fields.size()};
    result_.blocks.push_back(std::make_unique<Block>(script_, options, std::move(grids), setup_, numbering));
    Scheme& scheme = result_.schemes.emplace_back();
    scheme.kind = Scheme::Kind::block;
    scheme.block = result_.blocks.back().get();
    for (std::size_t field = 0; field < scheme.block->fields().size(); ++field) {
      result_.fields.push_back({scheme.block, field});
      scheme.slots.push_back({result_.fields.back()});
    }
    return &scheme;
  }

  Scheme* finish(const Pending& pending, const SlotNamePairs& named) {
    Scheme scheme = pending.scheme;
    if (scheme.kind == Scheme::Kind::instances) read_instance_writers(pending, scheme);
    if (!scheme.is_coupling()) return keep(std::move(scheme));
    // More than two terms are a coupling of the first with a coupling of the rest.
    const std::vector<Scheme*> terms = std::move(scheme.children);
    Scheme* rest = terms.back();
    for (std::size_t i = terms.size() - 1; i-- > 0;) {
      scheme.children = {terms[i], rest};
      scheme.connections = read_connections(pending.options, named, terms[i], rest);
      warn_of_slots_fed_by_number(pending, i, scheme);
      rest = keep(scheme);
    }
    return rest;
  }

  void read_instance_writers(const Pending& pending, Scheme& scheme) {
    if (!setup_.output || pending.children.empty() || !pending.ranks || !pending.ranks->rank()) return;
    for (std::size_t i = 0; i < scheme.children.size(); ++i) {
      if (scheme.children[i])
        add_written_meshes(*scheme.children[i], pending.children[i].number, scheme.written_meshes);
    }
    const Writer::Scope scope{pending.ranks->rank(), pending.is_partial || scheme.written_meshes.size() > 1};
    scheme.writers = read_writers(pending.options["OutputWriter"], script_.fingerprint(), scope);
  }

  void warn_of_skipped_source(const Setting& where, const Slot& slot) {
    if (std::exchange(has_warned_of_source_, true)) return;
    where.warn(fmt::format(
        "the field {} is connected to a solver that deckfn skips, so its values may differ from OpenDiHu's",
        ir::quote(slot.block->fields()[slot.field].name)));
  }

  /// `scheme` couples the term numbered `first` with the rest.
  void warn_of_slots_fed_by_number(const Pending& pending, std::size_t first, const Scheme& scheme) {
    for (std::size_t from = 0; from < 2; ++from) {
      const Scheme* source = scheme.children[from];
      const Scheme* target = scheme.children[1 - from];
      const auto terms = std::span(pending.children).subspan(first + from);
      const bool is_foreign = source ? source->skips_solver
                                     : std::ranges::any_of(from == 0 ? terms.first(1) : terms,
                                                           is_skipped_solver, &Child::options);
      if (!target || !is_foreign) continue;
      const Setting targets =
          pending.options[from == 0 ? "connectedSlotsTerm1To2" : "connectedSlotsTerm2To1"];
      for (std::size_t i = 0; i < targets.size(); ++i) {
        const std::int64_t slot = targets.at(i).whole(-1, -1);
        if (slot >= 0 && slot < std::ssize(target->slots))
          warn_of_skipped_source(targets, target->slots[static_cast<std::size_t>(slot)][0]);
      }
    }
  }

  void warn_of_slots_fed_by_name(const SlotNamePairs& named) {
    std::map<std::string, Slot> slots;
    for (const Slot& slot : result_.fields) slots.emplace(slot.block->fields()[slot.field].slot_name, slot);
    slots.erase("");
    for (const auto& [from, to] : named) {
      if (slots.contains(to) && config_.mentions(from))
        warn_of_skipped_source(config_["connectedSlots"], slots[to]);
    }
    for (const auto& [name, slot] : slots) {
      if (config_.mentions(name)) warn_of_skipped_source(config_, slot);
    }
  }

  Scheme* keep(Scheme scheme) {
    bool has_block = false;
    for (const Scheme* child : scheme.children) {
      if (!child) continue;
      has_block = true;
      const std::size_t first = scheme.kind == Scheme::Kind::instances ? 0 : scheme.slots.size();
      scheme.slots.resize(std::max(scheme.slots.size(), first + child->slots.size()));
      for (std::size_t i = 0; i < child->slots.size(); ++i) {
        std::vector<Slot>& slot = scheme.slots[first + i];
        slot.insert(slot.end(), child->slots[i].begin(), child->slots[i].end());
      }
    }
    return has_block ? &result_.schemes.emplace_back(std::move(scheme)) : nullptr;
  }

  Script& script_;
  const Setup& setup_;
  Setting config_;
  Setting meshes_;
  Schemes& result_;
  std::vector<Pending> open_;
  double values_ = 0;
  bool has_warned_of_source_ = false;
};

}  // namespace

std::unique_ptr<Schemes> read_schemes(Script& script, const Setup& setup) {
  auto schemes = std::make_unique<Schemes>();
  SchemeReader(script, setup, *schemes).read();
  return schemes;
}

}  // namespace deckfn::opendihu
