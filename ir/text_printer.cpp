#include <fmt/core.h>

#include "ir/text.h"

namespace deckfn::ir {
namespace {

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte >= 0x20 && byte != 0x7F && c != '"' && c != '\\';
    literal += plain ? std::string(1, c) : fmt::format("\\{:02x}", byte);
  }
  return literal + "\"";
}

std::string number_list(std::span<const double> numbers) {
  std::string text = "[";
  for (const double number : numbers) text += fmt::format(" {}", number);
  return text + " ]";
}

std::string external_line(const External& external) {
  std::string texts;
  for (const std::string& text : external.texts) texts += " " + string_literal(text);
  return fmt::format("{} {} texts [{} ] numbers {} arguments {} results {} order {} of {}",
                     string_literal(external.kind), string_literal(external.description), texts,
                     number_list(external.numbers), external.argument_count, external.result_count,
                     external.order, external.highest_order);
}

std::string node_line(const Function& function, const Node& node) {
  std::string text(info(node.op).name);
  if (node.op == Op::constant) text += fmt::format(" {}", node.value());
  if (node.op == Op::input) text += " " + string_literal(function.inputs[node.payload]);
  if (node.op == Op::result) text += fmt::format(" {}", node.payload);
  if (node.op == Op::callee) text += fmt::format(" ${}", node.payload);
  if (info(node.op).kind == OpKind::table) text += fmt::format(" @{}", node.payload);
  for (const NodeId operand : node.operands()) text += fmt::format(" %{}", operand);
  return text;
}

}  // namespace

std::string to_text(const Function& function, const std::vector<bool>& varying) {
  const Graph& graph = function.graph;
  std::string text =
      fmt::format("{} {}\nfunction {}{}\n  inputs [", text_signature, text_version,
                  string_literal(function.name), function.repeats_component ? " repeats_component" : "");
  for (const std::string& input : function.inputs) text += " " + string_literal(input);
  text += " ]\n";
  for (std::size_t i = 0; i < graph.tables().size(); ++i)
    text += fmt::format("  table @{} {}\n", i, number_list(*graph.tables()[i]));
  for (std::size_t i = 0; i < graph.externals().size(); ++i)
    text += fmt::format("  external ${} {}\n", i, external_line(graph.externals()[i]));
  for (NodeId id = 0; id < graph.size(); ++id) {
    const bool hoisted = !varying.empty() && !varying[id] && graph[id].op != Op::constant;
    text += fmt::format("  %{} = {}{}\n", id, node_line(function, graph[id]), hoisted ? "  ; uniform" : "");
  }
  for (const Check& check : function.checks) {
    text += fmt::format("  check %{} {} {}\n", check.holds, string_literal(check.message),
                        string_literal(check.place.text()));
  }
  for (const NodeId output : function.outputs) text += fmt::format("  output %{}\n", output);
  return text + "end\n";
}

}  // namespace deckfn::ir
