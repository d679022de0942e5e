#include "runtime/compiler/specialise.h"

#include <map>
#include <set>

#include "ir/differentiate.h"
#include "ir/merge_branches.h"
#include "ir/optimize.h"
#include "ir/order.h"
#include "ir/rebuild.h"
#include "ir/relax.h"

namespace deckfn::runtime {
namespace {

/// The function with `columns` as its outputs. Derivatives share the lower ones that they start with.
ir::Function with_columns(ir::Function function, const std::vector<Column>& columns) {
  using Inputs = std::vector<std::size_t>;
  // Sorted, so that each derivative comes after the one that it is made from.
  std::map<Inputs, std::set<std::size_t>> wanted;
  for (const Column& column : columns) {
    for (Inputs by = column.by; !column.is_zero && !by.empty(); by.pop_back())
      wanted[by].insert(column.component);
  }
  std::map<std::pair<Inputs, std::size_t>, std::size_t> made;
  const auto output_of = [&](const Inputs& by, std::size_t component) {
    return by.empty() ? component : made.at({by, component});
  };
  for (const auto& [by, components] : wanted) {
    std::vector<std::size_t> lower;
    for (const std::size_t component : components) {
      made[{by, component}] = function.outputs.size() + lower.size();
      lower.push_back(output_of({by.begin(), by.end() - 1}, component));
    }
    const bool is_mixed = std::set(by.begin(), by.end()).size() > 1;
    function = ir::with_derivatives(function, lower, by.back(), is_mixed);
  }
  std::vector<ir::NodeId> outputs;
  outputs.reserve(columns.size());
  for (const Column& column : columns) {
    outputs.push_back(column.is_zero ? function.graph.constant(0)
                                     : function.outputs[output_of(column.by, column.component)]);
  }
  function.outputs = std::move(outputs);
  return function;
}

}  // namespace

Signature signature_of(const ir::Function& function) {
  return {function.name, function.inputs, function.outputs.size(), function.repeats_component};
}

std::vector<InputEntry> usual_inputs(const ir::Function& function) {
  std::vector<InputEntry> inputs;
  inputs.reserve(function.inputs.size());
  for (const std::string& name : function.inputs)
    inputs.push_back({name, name, name != "t" || function.inputs.size() == 1});
  return inputs;
}

ir::Function specialise(const ir::Function& function, const Request& request) {
  const Signature signature = signature_of(function);
  const ir::Function derived = with_columns(function, resolve_outputs(request, signature));
  const auto positions = resolve_inputs(request, signature, ir::used_inputs(derived));
  ir::Function result = ir::rebuild(derived, [&](ir::Graph& graph, const ir::Node& node, ir::NodeId) {
    return node.op == ir::Op::input ? graph.input(positions[node.payload].value_or(0)) : graph.make(node);
  });
  result.inputs.clear();
  for (const InputEntry& input : request.inputs) result.inputs.push_back(input.alias);
  result.repeats_component = result.repeats_component && result.outputs.size() == 1;
  return result;
}

codegen::KernelSpec kernel_spec(const ir::Function& specialised, const Request& request,
                                const codegen::Target& target, bool fast) {
  const ir::Arithmetic arithmetic = target.arithmetic();
  codegen::KernelSpec spec;
  for (const InputEntry& input : request.inputs) spec.varying.push_back(input.varying);
  spec.function = ir::optimize(specialised, arithmetic);
  if (fast) spec.function = ir::relax(spec.function, spec.varying, arithmetic);
  ir::merge_branches(spec.function, spec.varying);
  ir::order_for_few_live_values(spec.function);
  return spec;
}

}  // namespace deckfn::runtime
