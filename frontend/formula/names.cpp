#include "frontend/formula/names.h"

#include <numbers>
#include <utility>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"

namespace deckfn::frontend::formula {

// `pi` is not one, since muparser lacks it and so lets a formula assign it.
bool Names::is_constant(std::string_view name) const {
  return constants_.contains(name) || name == "_pi" || name == "_e";
}

ir::Value Names::unassigned(std::string_view name) {
  ir::Graph& graph = function_.graph;
  if (const auto found = constants_.find(name); found != constants_.end())
    return {graph, graph.constant(found->second)};
  if (name == "pi" || name == "_pi") return {graph, graph.constant(std::numbers::pi)};
  if (name == "_e") return {graph, graph.constant(std::numbers::e)};
  const auto [input, is_new] = inputs_.try_emplace(name);
  if (is_new) input->second = function_.add_input(std::string(name));
  return input->second;
}

ir::Value Names::read(std::string_view name) {
  const auto found = locals_.find(name);
  if (found == locals_.end()) return unassigned(name);
  const Local& local = found->second;
  return local.is_set.constant() == 1 ? local.value : select(local.is_set, local.value, unassigned(name));
}

void Names::set(std::string_view name, const Local& local) {
  Local& held = locals_[name];
  if (!branches_.empty()) branches_.back().before.try_emplace(name, held);
  held = local;
}

void Names::begin_second_branch() {
  Branches& open = branches_.back();
  for (const auto& [name, local] : open.before) open.after_first[name] = std::exchange(locals_[name], local);
}

void Names::end_branches(ir::Value condition) {
  Branches closed = std::move(branches_.back());
  branches_.pop_back();
  // Each is a choice, even where it folds and the graph does not grow.
  merged_ += closed.before.size();
  if (merged_ > limits::nodes)
    ir::fail(ir::Fault::deck, "the assignments in branches are past the limit of {} operations",
             limits::nodes);
  for (const auto& [name, before] : closed.before) {
    const Local first = closed.after_first.try_emplace(name, before).first->second;
    const Local second = std::exchange(locals_[name], before);
    set(name, {select(condition, first.is_set, second.is_set), select(condition, first.value, second.value)});
  }
}

}  // namespace deckfn::frontend::formula
