#include <algorithm>
#include <charconv>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/look_alikes.h"
#include "ir/support/spelling.h"
#include "ir/text.h"

namespace deckfn::ir {
namespace {

/// Splits the text into words and quoted strings, and drops comments.
class TextTokens {
 public:
  explicit TextTokens(const SourcePtr& source) : next_{source, 0, 0} { take(); }

  [[nodiscard]] bool done() const { return next_.length == 0; }
  [[nodiscard]] const Span& peek() const { return next_; }

  Span take() {
    Span taken = next_;
    const std::string_view text = next_.source->text();
    std::size_t at = next_.offset + next_.length;
    while (at < text.size() && (is_blank(text[at]) || text[at] == ';')) {
      at = text[at] == ';' ? std::min(text.find('\n', at), text.size()) : at + 1;
    }
    std::size_t end = at;
    while (end < text.size() && !is_blank(text[end]) && text[end] != ';') ++end;
    if (at < text.size() && text[at] == '"') {
      end = text.find_first_of("\"\n", at + 1);
      if (end == std::string_view::npos || text[end] != '"')
        fail({next_.source, at, 1}, "the string never ends");
      ++end;
    }
    next_.offset = at;
    next_.length = end - at;
    return taken;
  }

  bool accept(std::string_view word) {
    const bool found = next_.length == word.size() && next_.text() == word;
    if (found) take();
    return found;
  }

  [[noreturn]] void expected(std::string_view what) const {
    fail(next_, "expected {}, not {}{}", what, done() ? "the end of the text" : quote(next_.text()),
         look_alike_advice(next_.text()));
  }

  void expect(std::string_view word) {
    if (!accept(word)) expected(quote(word));
  }

  double number() {
    const auto value = parse_real(next_.text());
    if (!value) expected("a number");
    take();
    return *value;
  }

  std::size_t count(std::size_t most) {
    const auto value = parse_integer(next_.text());
    if (!value || *value < 0 || static_cast<std::size_t>(*value) > most)
      expected(fmt::format("a whole number up to {}", most));
    take();
    return static_cast<std::size_t>(*value);
  }

  std::string string() {
    if (!next_.text().starts_with('"')) expected("a quoted string");
    const Span token = take();
    const std::string_view text = token.text().substr(1, token.length - 2);
    std::string value;
    for (std::size_t i = 0; i < text.size(); ++i) {
      auto byte = static_cast<unsigned char>(text[i]);
      if (byte == '\\') {
        const char* digits = text.data() + i + 1;
        if (i + 2 >= text.size() || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
          fail(token.part(i + 1, 1), "a backslash needs two hexadecimal digits");
        }
        i += 2;
      }
      value += static_cast<char>(byte);
    }
    return value;
  }

  template <class Item>
  std::vector<Item> list(Item (TextTokens::*read)()) {
    expect("[");
    std::vector<Item> items;
    while (!accept("]")) {
      if (items.size() == limits::knots)
        fail(next_, "the list has more than the limit of {} entries", limits::knots);
      items.push_back((this->*read)());
    }
    return items;
  }

 private:
  Span next_;
};

/// Keeps labels that count up together in memory, which makes a long text several times as quick to read.
struct LabelHash {
  std::size_t operator()(std::string_view label) const {
    std::size_t hash = 0;
    for (const char c : label)
      hash = (hash * (is_digit(c) ? 10 : 0x9E3779B1)) + static_cast<unsigned char>(c);
    return hash;
  }
};

class FunctionParser {
 public:
  explicit FunctionParser(TextTokens& tokens) : tokens_(tokens) {}

  Function parse() {
    function_.name = tokens_.string();
    function_.repeats_component = tokens_.accept("repeats_component");
    const Span inputs = tokens_.peek();
    tokens_.expect("inputs");
    function_.inputs = tokens_.list(&TextTokens::string);
    if (function_.inputs.size() > limits::inputs)
      fail(inputs, "more than the limit of {} inputs", limits::inputs);
    for (const std::string& name : function_.inputs) {
      if (!inputs_.emplace(name, inputs_.size()).second)
        fail(inputs, "the input {} is listed twice", quote(name));
    }
    while (tokens_.peek().text() != "end") {
      const Span start = tokens_.peek();
      try {
        statement();
      } catch (Error& error) {
        error.locate(start);
        throw;
      }
    }
    if (function_.outputs.empty()) tokens_.expected("an output");
    tokens_.take();
    return std::move(function_);
  }

 private:
  void statement() {
    Graph& graph = function_.graph;
    if (tokens_.accept("table")) {
      const Span label = new_label('@');
      labels_[label.text()] = graph.add_table(tokens_.list(&TextTokens::number));
    } else if (tokens_.accept("external")) {
      const Span label = new_label('$');
      labels_[label.text()] = graph.add_external(external());
    } else if (tokens_.accept("check")) {
      function_.checks.push_back({value(), tokens_.string(), Place::of_text(tokens_.string())});
    } else if (tokens_.accept("output")) {
      function_.add_output({graph, value()});
    } else {
      const Span label = new_label('%');
      tokens_.expect("=");
      const NodeId id = node();
      labels_[label.text()] = id;
    }
  }

  Span new_label(char sigil) {
    if (!tokens_.peek().text().starts_with(sigil))
      tokens_.expected(fmt::format("a label that starts with '{}'", sigil));
    if (labels_.contains(tokens_.peek().text()))
      fail(tokens_.peek(), "{} is defined twice", quote(tokens_.peek().text()));
    return tokens_.take();
  }

  std::size_t known_label(char sigil) {
    const auto found = labels_.find(tokens_.peek().text());
    if (found == labels_.end() || !found->first.starts_with(sigil))
      tokens_.expected(fmt::format("an earlier '{}' label", sigil));
    tokens_.take();
    return found->second;
  }

  NodeId operand(bool is_call) {
    const Span span = tokens_.peek();
    const auto id = static_cast<NodeId>(known_label('%'));
    const Op op = function_.graph[id].op;
    if ((op == Op::callee || op == Op::argument) != is_call)
      fail(span, "{} is not a {}", quote(span.text()), is_call ? "call" : "value");
    return id;
  }

  NodeId value() { return operand(false); }

  External external() {
    External result;
    result.kind = tokens_.string();
    result.description = tokens_.string();
    tokens_.expect("texts");
    result.texts = tokens_.list(&TextTokens::string);
    tokens_.expect("numbers");
    result.numbers = tokens_.list(&TextTokens::number);
    tokens_.expect("arguments");
    result.argument_count = tokens_.count(limits::inputs);
    tokens_.expect("results");
    result.result_count = tokens_.count(limits::components);
    tokens_.expect("order");
    result.order = tokens_.count(limits::derivative_order);
    tokens_.expect("of");
    result.highest_order = tokens_.count(limits::derivative_order);
    return result;
  }

  NodeId node() {
    Graph& graph = function_.graph;
    const auto op = op_named(tokens_.peek().text());
    if (!op) tokens_.expected("an operation");
    tokens_.take();
    const Span detail = tokens_.peek();
    if (*op == Op::constant) return graph.constant(tokens_.number());
    if (*op == Op::input) {
      const auto found = inputs_.find(tokens_.string());
      if (found == inputs_.end()) fail(detail, "{} is not among the inputs", quote(detail.text()));
      return graph.input(found->second);
    }
    Node made{*op, {}, 0};
    if (*op == Op::result) made.payload = tokens_.count(limits::components);
    if (*op == Op::callee) made.payload = known_label('$');
    if (info(*op).kind == OpKind::table) made.payload = known_label('@');
    for (std::size_t i = 0; i < info(*op).arity; ++i)
      made.operand[i] = operand(i == 0 && info(*op).kind == OpKind::external);
    validate(made, detail);
    return graph.make(made);
  }

  void validate(const Node& node, const Span& span) {
    const Graph& graph = function_.graph;
    if (node.op == Op::lookup && graph.table_of(node).empty()) fail(span, "the table is empty");
    if ((node.op == Op::count_below || node.op == Op::count_up_to) && searched_.insert(node.payload).second) {
      const Table& knots = graph.table_of(node);
      if (std::ranges::any_of(knots, [](double knot) { return std::isnan(knot); }) ||
          !std::ranges::is_sorted(knots)) {
        fail(span, "a table that is searched must be sorted");
      }
    }
    if (node.op == Op::result) {
      const Call call = graph.call_at(node.operand[0]);
      const External& callee = graph.externals()[call.external];
      if (call.arguments.size() != callee.argument_count || node.payload >= callee.result_count) {
        fail(span, "the external has {} arguments and {} results", callee.argument_count,
             callee.result_count);
      }
    }
  }

  TextTokens& tokens_;
  Function function_;
  std::unordered_map<std::string, std::size_t> inputs_;
  std::unordered_map<std::string_view, std::size_t, LabelHash> labels_;
  std::unordered_set<std::uint64_t> searched_;
};

}  // namespace

std::vector<ParsedFunction> parse_text(const SourcePtr& source) {
  TextTokens tokens(source);
  std::vector<ParsedFunction> functions;
  if (tokens.peek().text() != text_signature) tokens.expected(quote(text_signature));
  while (!tokens.done()) {
    if (tokens.accept(text_signature)) {
      const Span version = tokens.peek();
      if (tokens.number() != text_version)
        fail(version, "this deckfn reads IR version {}, not {}", text_version, quote(version.text()));
      continue;
    }
    tokens.expect("function");
    const Span name = tokens.peek();
    if (functions.size() == limits::entries)
      fail(name, "the text has more than the limit of {} functions", limits::entries);
    functions.push_back({FunctionParser(tokens).parse(), name});
  }
  return functions;
}

}  // namespace deckfn::ir
