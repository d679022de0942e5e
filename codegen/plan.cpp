#include "codegen/plan.h"

#include <algorithm>

#include "codegen/guards.h"
#include "ir/optimize.h"

namespace deckfn::codegen {
namespace {

using ir::NodeId;
using ir::Op;

// In instructions.
constexpr std::size_t largest_inlined_kernel = 1200;
constexpr std::size_t largest_stage = 1000;
constexpr std::size_t call_size = 4;
constexpr std::size_t access_size = 8;

}  // namespace

std::size_t size_of(const ir::Graph& graph, const ir::Node& node, bool outlined) {
  if (!is_computed(node)) return 0;
  if (node.op == Op::pow && graph[node.operand[1]].op == Op::constant) return 36;
  switch (ir::info(node.op).kind) {
    case ir::OpKind::inlined:
      if (outlined) return call_size;
      if (node.op == Op::pow || node.op == Op::log10 || node.op == Op::log2 || node.op == Op::erf ||
          node.op == Op::erfc)
        return 60;
      return node.op == Op::exp || node.op == Op::log || node.op == Op::sin || node.op == Op::cos ? 20 : 32;
    case ir::OpKind::table:
      return std::size_t{node.op == Op::lookup ? 3U : 16U} * (graph.table_of(node).size() <= 32 ? 1 : 6);
    case ir::OpKind::leaf:
    case ir::OpKind::external: return outlined ? access_size : 1;
    default: return node.op == Op::fmod ? 16 : 1;
  }
}

namespace {

std::size_t stage_size(const Plan& plan, const Stage& nodes, bool outlined) {
  std::size_t size = 0;
  for (const NodeId id : nodes) size += size_of(plan.graph, plan.graph[id], outlined);
  return size;
}

/// For each node, how many slots it is likely to read or write. LLVM's scheduler takes the square of their
/// number in a block, so they count towards a stage's size.
std::vector<std::uint8_t> likely_slot_accesses(const Plan& plan) {
  constexpr NodeId far = 200;
  std::vector<std::uint8_t> accesses(plan.graph.size());
  if (!plan.once.staged) return accesses;
  std::vector<bool> stored(plan.graph.size());
  for (NodeId id = 0; id < plan.graph.size(); ++id) {
    for (const NodeId operand : plan.graph[id].operands()) {
      if (!is_computed(plan.graph[operand]) || stored[operand]) continue;
      if (id - operand <= far && plan.varying[operand] == plan.varying[id]) continue;
      stored[operand] = true;
      ++accesses[id];
      ++accesses[operand];
    }
  }
  return accesses;
}

std::vector<Stage> cut_into_stages(const Plan& plan, const Stage& nodes, bool staged,
                                   const std::vector<std::uint8_t>& accesses) {
  std::vector<Stage> stages(1);
  std::size_t size = 0;
  for (const NodeId id : nodes) {
    if (staged && size >= largest_stage) {
      stages.emplace_back();
      size = 0;
    }
    stages.back().push_back(id);
    size += size_of(plan.graph, plan.graph[id], true) + (access_size * accesses[id]);
  }
  return stages;
}

/// Gives a slot to each value that is read after its stage, and reuses it once its last reader has run.
std::uint32_t assign_slots(Plan& plan, const std::vector<Stage>& stages, const std::vector<bool>& kept) {
  std::vector<std::size_t> last_reader(plan.graph.size());
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    for (const NodeId id : stages[stage]) {
      for (const NodeId read : plan.graph.reads_of(id)) last_reader[read] = stage;
    }
  }
  std::vector<std::vector<std::uint32_t>> freed_after(stages.size());
  std::vector<std::uint32_t> free_slots;
  std::uint32_t count = 0;
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    for (const NodeId id : stages[stage]) {
      if (!kept[id] && last_reader[id] <= stage) continue;
      if (free_slots.empty()) free_slots.push_back(count++);
      plan.slot[id] = free_slots.back();
      free_slots.pop_back();
      if (!kept[id]) freed_after[last_reader[id]].push_back(plan.slot[id]);
    }
    free_slots.insert(free_slots.end(), freed_after[stage].begin(), freed_after[stage].end());
  }
  return count;
}

void size_section(const Plan& plan, const Stage& nodes, PlanSection& section) {
  const std::size_t stores = access_size * plan.outputs.size();
  section.outlines_maths = stage_size(plan, nodes, false) + stores > largest_inlined_kernel;
  section.staged = section.outlines_maths && stage_size(plan, nodes, true) + stores > 2 * largest_stage;
}

void schedule(Plan& plan) {
  std::vector<NodeId> roots = plan.outputs;
  roots.push_back(plan.status);
  std::ranges::copy_if(plan.guard, std::back_inserter(roots),
                       [](NodeId guard) { return guard != Plan::no_guard; });
  const std::vector<bool> needed = ir::reachable(plan.graph, roots);
  Stage uniform;
  Stage varying;
  for (NodeId id = 0; id < plan.graph.size(); ++id) {
    if (needed[id] && is_computed(plan.graph[id])) (plan.varying[id] ? varying : uniform).push_back(id);
  }
  size_section(plan, uniform, plan.once);
  size_section(plan, varying, plan.each_pass);
  // The stages of a pass find the uniform values in slots.
  plan.once.staged = plan.once.staged || plan.each_pass.staged;
  plan.once.outlines_maths = plan.once.outlines_maths || plan.each_pass.outlines_maths;
  const std::vector<std::uint8_t> accesses = likely_slot_accesses(plan);
  plan.once.stages = cut_into_stages(plan, uniform, plan.once.staged, accesses);
  plan.each_pass.stages = cut_into_stages(plan, varying, plan.each_pass.staged, accesses);
  plan.slot.assign(plan.graph.size(), Plan::no_slot);
  if (!plan.once.staged) return;

  std::vector<bool> kept(plan.graph.size());
  for (const NodeId root : roots) kept[root] = true;
  for (const NodeId id : varying) {
    for (const NodeId read : plan.graph.reads_of(id)) kept[read] = kept[read] || !plan.varying[read];
  }
  plan.once.slots = assign_slots(plan, plan.once.stages, kept);
  plan.each_pass.slots = plan.each_pass.staged ? assign_slots(plan, plan.each_pass.stages, kept) : 0;
}

/// The widest vectors whose values have room on the stack.
Shape choose_shape(const Plan& plan, const Target& target) {
  Shape shape{target.width, 1};
  const std::size_t held = plan.each_pass.slots + plan.graph.largest_call();
  require_room_for(std::max<std::size_t>(held, plan.once.slots));
  while (held * shape.width > limits::live_values) shape.width /= 2;
  return shape;
}

/// A long kernel has chains enough of its own, and would only spill and compile slowly.
unsigned count_wide_parts(const Plan& plan, const Target& target) {
  if (plan.each_pass.outlines_maths || !plan.graph.externals().empty()) return 1;
  const std::size_t size = stage_size(plan, plan.each_pass.stages[0], false);
  if (target.can(written_order)) {
    // Plain arithmetic is bound by the cache, and these keep several values in flight for each vector.
    const bool needs_registers = std::ranges::any_of(plan.each_pass.stages[0], [&](NodeId id) {
      return plan.graph[id].op == Op::lookup || plan.graph[id].op == Op::erf || plan.graph[id].op == Op::erfc;
    });
    if (size <= 400) return size > 16 && size <= 160 && !needs_registers ? 6 : 4;
  }
  if (size <= (target.can(fused_multiply_add) ? 120U : 30U)) return 4;
  return size <= 400 ? 2 : 1;
}

}  // namespace

Plan make_plan(const KernelSpec& spec, const Target& target, bool batch) {
  Plan plan;
  plan.graph = spec.function.graph;
  plan.outputs = spec.function.outputs;
  plan.status = plan.graph.constant(0);
  for (std::size_t i = spec.function.checks.size(); i-- > 0;) {
    const NodeId number = plan.graph.constant(static_cast<double>(i + 1));
    plan.status = plan.graph.make(Op::select, spec.function.checks[i].holds, plan.status, number);
  }
  plan.first_parameter = spec.varying.size();
  plan.varying_inputs = batch ? spec.varying_inputs() : std::vector<bool>(spec.function.inputs.size());
  plan.varying = ir::varying_nodes(plan.graph, plan.varying_inputs);
  add_guards(plan);
  schedule(plan);
  if (batch && plan.once.slots > most_uniform_values) {
    std::ranges::fill(plan.guard, Plan::no_guard);
    for (NodeId id = 0; id < plan.graph.size(); ++id) plan.varying[id] = plan.graph[id].op != Op::constant;
    schedule(plan);
  }
  for (NodeId id = 0; id < plan.graph.size(); ++id) {
    if (plan.graph[id].op == Op::result) plan.results_of[plan.graph[id].operand[0]].push_back(id);
  }
  plan.shape = choose_shape(plan, target);
  plan.wide_shape = {plan.shape.width, count_wide_parts(plan, target)};
  return plan;
}

}  // namespace deckfn::codegen
