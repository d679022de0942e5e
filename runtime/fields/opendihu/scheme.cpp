#include "runtime/fields/opendihu/scheme.h"

#include "ir/support/limits.h"
#include "runtime/fields/opendihu/connections.h"
#include "runtime/fields/opendihu/limits.h"
#include "runtime/fields/opendihu/mesh_settings.h"

namespace deckfn::opendihu {
namespace {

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
  }

 private:
  struct Child {
    Setting options;
    std::string key;
    RankGroup group;
  };

  struct Pending {
    Setting options;
    Scheme scheme;
    std::vector<Child> children;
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
    if (!options.holds_block() || !group.rank()) return deliver(nullptr);
    if (open_.size() >= limits::nesting)
      ir::fail(options.span(), "the settings are nested deeper than the limit of {}", limits::nesting);
    Pending pending{options, {}, {}};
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
      pending.children = instances_of(options, group);
    } else {
      pending.children = solvers_in(options, group);
    }
    open_.push_back(std::move(pending));
  }

  std::vector<Child> instances_of(const Setting& options, const RankGroup& group) {
    const Setting instances = options["instances"];
    if (!instances.is(cpython::Kind::list)) instances.expected("a list of dicts");
    const auto wanted = static_cast<std::size_t>(options["nInstances"].whole(1, 0));
    if (wanted > instances.size())
      instances.warn(fmt::format("'nInstances' is {}, but 'instances' has {}", wanted, instances.size()));
    if (const Setting writers = options["OutputWriter"]; writers.size() > 0)
      writers.warn("the writers of 'MultipleInstances' are skipped: deckfn has only those of a block");
    std::vector<Child> children;
    for (std::size_t i = 0; i < std::min(wanted, instances.size()); ++i) {
      const Setting instance = instances.at(i);
      // Scripts put None in place of other ranks' instances.
      if (!instance.given()) continue;
      const RankGroup ranks = group.narrowed(instance["ranks"]);
      if (!ranks.rank()) continue;
      children.push_back({instance, "", ranks});
    }
    return children;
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
    if (!scheme.stepping) return keep(std::move(scheme));
    // More than two terms are a coupling of the first with a coupling of the rest.
    const std::vector<Scheme*> terms = std::move(scheme.children);
    Scheme* rest = terms.back();
    for (std::size_t i = terms.size() - 1; i-- > 0;) {
      scheme.children = {terms[i], rest};
      scheme.connections = read_connections(pending.options, named, terms[i], rest);
      rest = keep(scheme);
    }
    return rest;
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
};

}  // namespace

std::unique_ptr<Schemes> read_schemes(Script& script, const Setup& setup) {
  auto schemes = std::make_unique<Schemes>();
  SchemeReader(script, setup, *schemes).read();
  return schemes;
}

}  // namespace deckfn::opendihu
