#include "tests/fuzz/targets/properties.h"

#include <deckfn.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "ir/differentiate.h"
#include "ir/interpreter.h"
#include "ir/optimize.h"
#include "ir/rebuild.h"
#include "ir/support/limits.h"
#include "ir/text.h"

namespace deckfn::fuzz {
namespace {

/// Larger functions would take the time of many small ones, and show no more.
constexpr std::size_t largest_checked_graph = 5000;
constexpr std::size_t largest_compiled_graph = 300;
constexpr std::size_t longest_message = 4096;
constexpr double external_result = 0.5;

void demand(bool holds, std::string_view what, std::string_view evidence) {
  if (!holds) throw std::logic_error(fmt::format("{}:\n{}", what, evidence));
}

ir::Evaluation sample(const ir::Function& function) {
  std::vector<double> point(function.inputs.size());
  for (std::size_t i = 0; i < point.size(); ++i) point[i] = sample_input(i);
  return ir::interpret(function, point, ir::host_arithmetic(),
                       [](const ir::External& external, std::span<const double>) {
                         return std::vector<double>(external.result_count, external_result);
                       });
}

bool is_same(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

/// Whether `changed` starts with the outputs of `original`.
bool keeps_values(const ir::Evaluation& original, const ir::Function& changed) {
  const ir::Evaluation found = sample(changed);
  if (original.failed_check || found.failed_check) return original.failed_check && found.failed_check;
  return std::ranges::mismatch(original.outputs, found.outputs, is_same).in1 == original.outputs.end();
}

/// A power whose exponent is a constant expression is the operation for constant exponents, which the
/// interpreter takes only for a plain constant. So this puts the interpreter's value in each such place.
ir::Function with_plain_exponents(const ir::Function& function) {
  return ir::rebuild(function, [&](ir::Graph& graph, ir::Node node, ir::NodeId) {
    if (node.op == ir::Op::pow && !graph.constant_value(node.operand[1])) {
      const ir::Function exponent{"", function.inputs, graph, {node.operand[1]}, {}};
      const ir::Function folded = ir::optimize(exponent, ir::host_arithmetic());
      if (folded.graph.constant_value(folded.outputs[0]))
        node.operand[1] = graph.constant(sample(exponent).outputs[0]);
    }
    return graph.make(node);
  });
}

/// Each result of outside code becomes the number that `sample` gives it, so that nothing is loaded.
/// The sign of a NaN is left open, so copysign must not show it.
ir::Function fit_to_compile(const ir::Function& function) {
  return ir::rebuild(ir::rebuild(function, [](ir::Graph& graph, const ir::Node& node, ir::NodeId) {
    if (node.op == ir::Op::copysign) {
      const ir::Value sign(graph, node.operand[1]);
      return graph.make(node.op, node.operand[0], select(equal(sign, sign), sign, 1).in(graph));
    }
    return node.op == ir::Op::result ? graph.constant(external_result) : graph.make(node);
  }));
}

/// Enough points for a wide pass and a tail.
constexpr std::size_t kernel_points = 37;

/// The outputs at the last of some equal points, or a failed check.
ir::Evaluation run_kernel(const ir::Function& function, const std::string& inputs) {
  const std::string text = ir::to_text(function);
  deckfn_deck* deck = nullptr;
  deckfn_kernel* kernel = nullptr;
  deckfn_status status = deckfn_open_memory(text.data(), text.size(), "f.dfir", nullptr, &deck);
  if (status == DECKFN_OK) status = deckfn_compile(deck, "f", inputs.c_str(), "f", &kernel);
  const std::shared_ptr<void> deck_owner(deck, deckfn_close);
  const std::shared_ptr<void> kernel_owner(kernel, deckfn_kernel_free);
  demand(status == DECKFN_OK, "a sound function does not compile", deckfn_last_error() + text);

  std::vector<std::array<double, kernel_points>> columns(function.inputs.size() + function.outputs.size());
  std::vector<deckfn_input> in;
  std::vector<deckfn_output> out;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].fill(sample_input(i));
    if (i < function.inputs.size()) in.push_back({columns[i].data(), i % 2 == 0 ? 1 : 0});
    if (i >= function.inputs.size()) out.push_back({columns[i].data(), 1});
  }
  status = deckfn_eval(kernel, kernel_points, in.data(), in.size(), out.data(), out.size());
  demand(status == DECKFN_OK || status == DECKFN_ERROR_DOMAIN, "a kernel fails", deckfn_last_error() + text);
  if (status != DECKFN_OK) return {{}, 0};
  ir::Evaluation evaluation;
  for (const deckfn_output& column : out) {
    demand(is_same(column.data[0], column.data[kernel_points - 1]), "equal points give different values",
           text);
    evaluation.outputs.push_back(column.data[0]);
  }
  return evaluation;
}

/// Every other input is uniform.
void check_kernel(const ir::Function& function) {
  ir::Function plain = ir::optimize(fit_to_compile(function), ir::host_arithmetic());
  if (plain.graph.size() > largest_compiled_graph || plain.outputs.empty()) return;
  plain.name = "f";
  std::string inputs;
  for (std::size_t i = 0; i < plain.inputs.size(); ++i) {
    plain.inputs[i] = fmt::format("v{}", i);
    inputs += fmt::format("{}v{}{}", i > 0 ? ", " : "", i, i % 2 == 0 ? "[]" : "");
  }
  demand(keeps_values(run_kernel(plain, inputs), plain), "compiling changes a value", ir::to_text(plain));
}

ir::Function reparsed(const std::string& text) {
  try {
    return ir::parse_text(std::make_shared<const ir::Source>("printed.dfir", text)).at(0).function;
  } catch (const ir::Error& error) {
    throw std::logic_error(fmt::format("the printed text does not parse:\n{}\n{}", error.what(), text));
  }
}

}  // namespace

void check_refusal(const ir::Error& error) {
  demand(error.fault() != ir::Fault::internal, "an internal error", error.what());
  demand(!error.diagnostics().empty(), "an error without a message", error.what());
  for (const ir::Diagnostic& diagnostic : error.diagnostics()) {
    demand(!diagnostic.message.empty(), "an empty message", error.what());
    demand(diagnostic.message.size() + diagnostic.excerpt.size() <= longest_message, "a long message",
           error.what());
  }
}

void check_function(const ir::Function& function) {
  if (function.graph.size() > largest_checked_graph) return;
  const std::string text = ir::to_text(function);
  const ir::Evaluation values = sample(function);
  const ir::Function parsed = reparsed(text);
  demand(ir::to_text(parsed) == text, "the text changes when it is parsed", text + ir::to_text(parsed));
  demand(keeps_values(values, parsed), "a value changes when the text is parsed", text);
  const ir::Function optimised = ir::optimize(function, ir::host_arithmetic());
  demand(keeps_values(sample(with_plain_exponents(function)), optimised), "optimising changes a value", text);
  check_kernel(function);
  if (function.inputs.empty() || function.outputs.empty()) return;
  constexpr std::array<std::size_t, 1> first_output = {0};
  const ir::Function derived = ir::with_derivatives(function, first_output, 0);
  demand(keeps_values(values, derived), "differentiating changes a value", text);
  if (derived.outputs.size() <= limits::components) check_kernel(derived);
}

void check_agreement(const ir::Function& function, const ir::Function& other) {
  const auto near = [](double a, double b) {
    return a == b || (std::isnan(a) && std::isnan(b)) || std::abs(a - b) <= 1e-9 * std::max(1.0, std::abs(a));
  };
  const std::vector<double> values = sample(function).outputs;
  const std::vector<double> others = sample(other).outputs;
  demand(std::ranges::equal(values, others, near), "merging branches changes a value",
         fmt::format("{} against {}", fmt::join(values, " "), fmt::join(others, " ")));
}

}  // namespace deckfn::fuzz
