#include "tests/fuzz/targets/properties.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "ir/differentiate.h"
#include "ir/interpreter.h"
#include "ir/optimize.h"
#include "ir/text.h"

namespace deckfn::fuzz {
namespace {

/// Larger functions would take the time of many small ones, and show no more.
constexpr std::size_t largest_checked_graph = 5000;
constexpr std::size_t longest_message = 4096;

void demand(bool holds, std::string_view what, std::string_view evidence) {
  if (!holds) throw std::logic_error(fmt::format("{}:\n{}", what, evidence));
}

ir::Evaluation sample(const ir::Function& function) {
  std::vector<double> point(function.inputs.size());
  for (std::size_t i = 0; i < point.size(); ++i) point[i] = sample_input(i);
  return ir::interpret(function, point, ir::host_arithmetic(),
                       [](const ir::External& external, std::span<const double>) {
                         return std::vector<double>(external.result_count, 0.5);
                       });
}

/// Whether `changed` starts with the outputs of `original`.
bool keeps_values(const ir::Evaluation& original, const ir::Function& changed) {
  const ir::Evaluation found = sample(changed);
  if (original.failed_check || found.failed_check) return original.failed_check && found.failed_check;
  const auto same = [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
           (std::isnan(a) && std::isnan(b));
  };
  return std::ranges::mismatch(original.outputs, found.outputs, same).in1 == original.outputs.end();
}

/// Folding may make an exponent constant, and such a power is another operation, with its own last bit.
std::size_t general_powers(const ir::Function& function) {
  const ir::Graph& graph = function.graph;
  const std::vector<bool> needed = ir::reachable(graph, function.roots());
  std::size_t count = 0;
  for (ir::NodeId id = 0; id < graph.size(); ++id)
    count += needed[id] && graph[id].op == ir::Op::pow && !graph.constant_value(graph[id].operand[1]) ? 1 : 0;
  return count;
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
  demand(keeps_values(values, optimised) || general_powers(optimised) != general_powers(function),
         "optimising changes a value", text);
  if (function.inputs.empty() || function.outputs.empty()) return;
  constexpr std::array<std::size_t, 1> first_output = {0};
  demand(keeps_values(values, ir::with_derivatives(function, first_output, 0)),
         "differentiating changes a value", text);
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
