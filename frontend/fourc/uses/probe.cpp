#include "frontend/fourc/uses/probe.h"

#include <algorithm>

#include "ir/differentiate.h"
#include "ir/interpreter.h"
#include "ir/optimize.h"
#include "ir/rebuild.h"
#include "ir/support/check_message.h"

namespace deckfn::frontend::fourc::uses {

Coverage::Coverage(const ir::Function& function) : checks_(function) {
  std::vector<bool> is_space(function.inputs.size(), true);
  is_space.back() = false;
  const std::vector<bool> spatial = ir::varying_nodes(function.graph, is_space);
  std::erase_if(checks_.checks, [&](const ir::Check& check) { return spatial[check.holds]; });
  checks_.outputs.clear();
  checks_ = ir::rebuild(checks_);
}

std::optional<std::string> Coverage::fault_at(double time) const {
  const auto failed = ir::interpret(checks_, std::vector(checks_.inputs.size(), time)).failed_check;
  if (!failed) return {};
  return ir::with_remainder(checks_.checks[*failed].message, "t", time);
}

std::optional<std::size_t> Coverage::first(std::span<const double> times, bool covered) const {
  if (times.size() <= 1)
    return !times.empty() && fault_at(times[0]).has_value() != covered ? std::optional<std::size_t>(0)
                                                                       : std::nullopt;
  const std::vector<Bounds> bounds =
      bound_nodes(checks_.graph, std::vector(checks_.inputs.size(), Bounds{times.front(), times.back()}));
  const auto holds = [&](const ir::Check& check) { return bounds[check.holds].excludes_zero(); };
  const auto fails = [&](const ir::Check& check) { return bounds[check.holds].high == 0; };
  if (covered ? std::ranges::any_of(checks_.checks, fails) : std::ranges::all_of(checks_.checks, holds))
    return {};
  const std::size_t half = times.size() / 2;
  if (const auto found = first(times.first(half), covered)) return found;
  const auto found = first(times.subspan(half), covered);
  return found ? std::optional(half + *found) : std::nullopt;
}

Probe::Probe(const ir::Function& function, std::size_t component, std::size_t highest_order)
    : function_(function) {
  function_.outputs = {function.outputs[component]};
  for (std::size_t order = 0; order < highest_order; ++order)
    function_ = ir::with_derivatives(function_, {&order, 1}, 3);
  function_ = ir::optimize(function_, ir::host_arithmetic());
  used_ = ir::used_inputs(function_);
}

bool Probe::is_finite_in(const Box& box) const {
  const std::vector<Bounds> bounds = bound_nodes(function_.graph, box);
  return std::ranges::all_of(function_.outputs,
                             [&](ir::NodeId output) { return bounds[output].is_finite(); });
}

bool Probe::is_finite_anywhere(std::span<const double> times) const {
  constexpr Bounds anywhere{-1e12, 1e12};
  return is_finite_in({anywhere, anywhere, anywhere, {times.front(), times.back()}});
}

std::optional<NotFinite> Probe::evaluate(std::span<const MeshNode> nodes, double time) const {
  for (const MeshNode& node : nodes) {
    const auto [x, y, z] = node.position;
    const ir::Evaluation found = ir::interpret(function_, std::array{x, y, z, time});
    for (std::size_t order = 0; !found.failed_check && order < found.outputs.size(); ++order) {
      if (!std::isfinite(found.outputs[order])) return NotFinite{node, time, order, found.outputs[order]};
    }
  }
  return {};
}

std::optional<NotFinite> Probe::search(std::span<MeshNode> nodes, std::span<const double> times,
                                       Effort& effort) const {
  if (nodes.empty() || times.empty() || effort.left <= 0) return {};
  Box box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double low = nodes[0].position[axis];
    double high = low;
    for (const MeshNode& node : used_[axis] ? nodes : nodes.first(1)) {
      low = std::min(low, node.position[axis]);
      high = std::max(high, node.position[axis]);
    }
    box[axis] = {low, high};
  }
  effort.left -= static_cast<double>(nodes.size());
  return search_box(nodes, box, times, effort);
}

std::optional<NotFinite> Probe::search_box(std::span<MeshNode> nodes, Box box, std::span<const double> times,
                                           Effort& effort) const {
  constexpr std::size_t few_nodes = 8;
  if (effort.left <= 0) return {};
  effort.left -= 4.0 * function_.graph.size();
  const auto width = [&](std::size_t axis) { return box[axis].high - box[axis].low; };
  const std::size_t axis = std::ranges::max({0U, 1U, 2U}, {}, width);
  const bool is_point = width(axis) == 0;

  box[3] = {times.front(), times.back()};
  const bool cleared = is_finite_in(box);
  if (cleared || (times.size() == 1 && (is_point || nodes.size() <= few_nodes))) {
    effort.passed(nodes.size());
    return cleared ? std::nullopt : evaluate(is_point ? nodes.first(1) : nodes, times[0]);
  }
  // If one time can be cleared, the trouble lies in time.
  box[3].high = box[3].low;
  if (times.size() > 1 && (is_point || is_finite_in(box))) {
    const auto found = search_box(nodes, box, times.first(times.size() / 2), effort);
    return found ? found : search_box(nodes, box, times.subspan(times.size() / 2), effort);
  }
  const double middle = (box[axis].low / 2) + (box[axis].high / 2);
  const auto below = [&](const MeshNode& node) { return node.position[axis] < middle; };
  std::size_t split = nodes.size() - std::ranges::partition(nodes, below).size();
  // However the nodes are graded, the depth stays small.
  if (const std::size_t least = (nodes.size() / 16) + 1; split < least || nodes.size() - split < least)
    split = nodes.size() / 2;
  const auto found = search(nodes.first(split), times, effort);
  return found ? found : search(nodes.subspan(split), times, effort);
}

}  // namespace deckfn::frontend::fourc::uses
