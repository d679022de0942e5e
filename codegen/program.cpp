#include "codegen/program.h"

#include "ir/support/spelling.h"

namespace deckfn::codegen {
namespace {

bool always_calls_out(const Plan& plan, const Target& target) {
  for (const ir::NodeId id : plan.once.stages[0]) {
    const ir::Op op = plan.graph[id].op;
    if ((op == ir::Op::fmod || op == ir::Op::fma) && !target.can(fused_multiply_add)) return true;
  }
  return plan.once.outlines_maths || !plan.graph.externals().empty();
}

/// Each list starts with its length, so that no two programs read alike. The stages and slots follow from it.
void add_shape(std::vector<std::uint64_t>& words, const PlannedCode& code) {
  const Plan& plan = code.plan;
  const ir::Graph& graph = plan.graph;
  words.insert(words.end(),
               {plan.varying_inputs.size(), plan.first_parameter, plan.outputs.size(), graph.size(),
                graph.externals().size(), plan.status, graph.constant_value(plan.status) == 0.0,
                plan.shape.width, plan.wide_shape.parts, plan.once.outlines_maths, plan.once.staged,
                plan.each_pass.outlines_maths, plan.each_pass.staged});
  words.insert(words.end(), plan.varying_inputs.begin(), plan.varying_inputs.end());
  words.insert(words.end(), plan.outputs.begin(), plan.outputs.end());
  for (const ir::External& external : graph.externals())
    words.insert(words.end(), {external.argument_count, external.result_count});
  for (ir::NodeId id = 0; id < graph.size(); ++id) {
    const ir::Node& node = graph[id];
    const Method& method = code.methods[id];
    std::uint64_t known =
        node.op == ir::Op::constant || ir::info(node.op).kind == ir::OpKind::table ? 0 : node.payload;
    // A constant exponent chooses the algorithm.
    if (node.op == ir::Op::pow && graph.constant_value(node.operand[1]))
      known = graph[node.operand[1]].payload;
    const std::array<std::uint8_t, 8> small = {static_cast<std::uint8_t>(node.op),
                                               plan.varying[id],
                                               method.kind,
                                               method.steps,
                                               method.size,
                                               method.index_fits};
    words.insert(words.end(),
                 {std::bit_cast<std::uint64_t>(small), known,
                  std::bit_cast<std::uint64_t>(std::array{node.operand[0], node.operand[1]}),
                  std::bit_cast<std::uint64_t>(std::array{node.operand[2], method.next_column})});
  }
}

}  // namespace

std::vector<std::uint64_t> Program::shape() const {
  std::vector<std::uint64_t> words{static_cast<std::uint64_t>(entry), has_frame_pointers};
  add_shape(words, code);
  if (single) add_shape(words, *single);
  return words;
}

std::string code_name(std::string_view function) {
  constexpr std::size_t longest = 64;
  std::string name = "deckfn.";
  for (const char c : function.substr(0, longest)) name += ir::is_name_character(c) ? c : '_';
  return name;
}

std::string routine_name(std::string_view code, std::string_view symbol) {
  return std::string(code).append(symbol.substr(std::min(symbol.find('.'), symbol.size())));
}

Program make_program(const KernelSpec& spec, Entry entry, const Target& target) {
  Program program;
  const auto planned = [&](bool batch) {
    PlannedCode code{make_plan(spec, target, batch), {}};
    code.methods = lay_out_data(code.plan, target, program.data);
    return code;
  };
  program.code = planned(takes_batches(entry));
  program.entry = entry == Entry::quiet && always_calls_out(program.code.plan, target) ? Entry::point : entry;
  if (takes_batches(entry) && !program.code.plan.once.staged) program.single = planned(false);
  return program;
}

}  // namespace deckfn::codegen
