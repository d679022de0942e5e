#include <fmt/core.h>

#include "ir/support/escaping.h"
#include "ir/text.h"

namespace deckfn::ir {
namespace {

/// Graphviz reads XML's entities, inside a string with backslashes.
std::string dot_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : xml_escaped(text, "&")) literal.append(c == '"' || c == '\\' ? "\\" : "") += c;
  return literal + "\"";
}

std::string dot_label(const Function& function, const Node& node) {
  if (node.op == Op::constant) return fmt::format("{}", node.value());
  if (node.op == Op::input) return function.inputs[node.payload];
  if (node.op == Op::callee) return function.graph.externals()[node.payload].description;
  if (node.op == Op::result) return fmt::format("result {}", node.payload);
  if (info(node.op).kind == OpKind::table)
    return fmt::format("{} [{}]", info(node.op).name, function.graph.table_of(node).size());
  return std::string(info(node.op).name);
}

}  // namespace

std::string to_dot(const Function& function, const std::vector<bool>& varying) {
  std::string text = fmt::format("digraph {} {{\n  rankdir=BT;\n  ordering=in;\n", dot_string(function.name));
  for (NodeId id = 0; id < function.graph.size(); ++id) {
    const Node& node = function.graph[id];
    const char* shape = node.op == Op::constant ? "plaintext" : "ellipse";
    const bool hoisted = !varying.empty() && !varying[id] && node.op != Op::constant;
    text += fmt::format("  n{} [label={}, shape={}{}];\n", id, dot_string(dot_label(function, node)),
                        node.op == Op::input ? "box" : shape, hoisted ? ", style=filled" : "");
    for (const NodeId operand : node.operands()) text += fmt::format("  n{} -> n{};\n", operand, id);
  }
  for (std::size_t i = 0; i < function.outputs.size(); ++i) {
    text += fmt::format("  f{0} [shape=box, peripheries=2];\n  n{1} -> f{0};\n", i, function.outputs[i]);
  }
  for (std::size_t i = 0; i < function.checks.size(); ++i) {
    text += fmt::format("  check{0} [label={1}, shape=note];\n  n{2} -> check{0};\n", i,
                        dot_string(function.checks[i].message), function.checks[i].holds);
  }
  return text + "}\n";
}

}  // namespace deckfn::ir
