#include "frontend/formula/parser.h"

#include <cmath>

#include "frontend/formula/builtins.h"
#include "frontend/formula/limits.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::formula {
namespace {

/// Parses by operator precedence with stacks of its own, so that nesting costs none of the host's stack.
class Parser {
 public:
  Parser(const Text& text, const Constants& constants, ir::Function& function, ir::Diagnostics& diagnostics)
      : lexer_(text), names_(function, constants), function_(function), diagnostics_(diagnostics) {}

  void parse() {
    if (at_end()) ir::fail(here(), "the formula is empty");
    while (!at_end()) {
      do read_operand();
      while (read_operator());
      const ir::Value value = pop_value();
      if (lexer_.peek().text == ",") {
        warn_if_unused();
        lexer_.take();
        if (at_end()) expected_operand();
      } else {
        if (function_.outputs.size() == limits::components)
          ir::fail(here(), "the formula has more than the limit of {} components", limits::components);
        function_.add_output(value);
        lexer_.take();
      }
      item_assigns_ = false;
    }
  }

 private:
  /// What waits for its last operand. Its token tells which: an operator, a sign, a local's name, the `?` or
  /// `:` of a choice, a `(`, or a function's name.
  struct Pending {
    Rank rank;
    Token token;
    const Operator* binary = nullptr;
    /// How many values there were before it.
    std::size_t first_value = 0;
  };

  [[nodiscard]] bool at_end() const { return lexer_.peek().kind == Token::Kind::end; }
  [[nodiscard]] ir::Span here() const { return lexer_.span_of(lexer_.peek()); }

  [[noreturn]] void expected(std::string_view what, std::string_view advice = "") const {
    ir::fail(here(), "expected {}, not {}{}", what,
             at_end() ? "the end of the formula" : ir::quote(lexer_.peek().text), advice);
  }

  [[noreturn]] void expected_operand() const {
    const std::string_view found = lexer_.peek().text;
    expected("a number, a name or '('",
             found == "-" || found == "+" ? "; put a second sign in brackets" : "");
  }

  [[noreturn]] void expected_operator() const {
    const Token& found = lexer_.peek();
    std::string_view advice;
    if (found.text == "=") advice = "; write '==' to compare";
    if (found.text == ",") advice = "; a decimal point is '.'";
    if (found.kind == Token::Kind::name || found.kind == Token::Kind::number || found.text == "(")
      advice = "; a product needs '*'";
    if (last_.kind == Token::Kind::number && found.offset == last_.offset + last_.text.size() &&
        (found.text.starts_with('d') || found.text.starts_with('D')) &&
        found.text.find_first_not_of("0123456789", 1) == std::string_view::npos)
      advice = "; an exponent is written with 'e', and a product needs '*'";
    if (pending_.empty()) expected("an operator", advice);
    expected(pending_.back().token.text == "?" ? "':'" : "')'", advice);
  }

  /// `1,5*x` is a list, whose value is 5*x.
  void warn_if_unused() {
    if (!item_assigns_ && warns())
      diagnostics_.warn(
          here(),
          "what stands before this ',' has no effect; a decimal point is '.', and ';' separates components");
  }

  bool warns() { return ++warning_count_ <= limits::errors_per_function; }

  ir::Value pop_value() {
    const ir::Value value = values_.back();
    values_.pop_back();
    return value;
  }

  void push(Rank rank, const Token& token, const Operator* binary = nullptr) {
    pending_.push_back({rank, token, binary, values_.size()});
    if (rank == Rank::bracket && ++depth_ > limits::nesting)
      ir::fail(lexer_.span_of(token), "the formula is nested deeper than the limit of {}", limits::nesting);
  }

  Pending pop_bracket() {
    const Pending bracket = pending_.back();
    pending_.pop_back();
    --depth_;
    return bracket;
  }

  /// Reads signs, opening brackets and `name =`, up to a number or a name.
  void read_operand() {
    for (bool has_sign = false;;) {
      const Token token = last_ = lexer_.peek();
      const bool is_sign = !has_sign && (token.text == "-" || token.text == "+");
      if (token.kind != Token::Kind::number && token.kind != Token::Kind::name && token.text != "(" &&
          !is_sign)
        expected_operand();
      lexer_.take();
      has_sign = is_sign;
      if (token.kind == Token::Kind::number) return push_number(token);
      if (token.kind == Token::Kind::symbol) {
        push(is_sign ? Rank::product : Rank::bracket, token);
      } else if (lexer_.accept("(")) {
        if (!builtin_named(token.text))
          ir::fail(lexer_.span_of(token), "there is no function {}{}", ir::quote(token.text),
                   advice_for_function(token.text));
        push(Rank::bracket, token);
      } else if (lexer_.peek().text == "=" && (pending_.empty() || pending_.back().rank < Rank::assignment)) {
        if (names_.is_constant(token.text))
          ir::fail(lexer_.span_of(token), "{} is a constant, and cannot be assigned", ir::quote(token.text));
        lexer_.take();
        push(Rank::assignment, token);
      } else {
        return push_name(token);
      }
    }
  }

  void push_number(const Token& token) {
    const double number = ir::parse_real(token.text).value_or(0);
    if (std::isinf(number))
      ir::fail(lexer_.span_of(token), "{} is too large for a double", ir::quote(token.text));
    values_.emplace_back(function_.graph, function_.graph.constant(number));
  }

  void push_name(const Token& name) {
    if (builtin_named(name.text) && !names_.is_defined(name.text))
      ir::fail(lexer_.span_of(name), "the function {} needs '(' after it", ir::quote(name.text));
    values_.push_back(names_.read(name.text));
  }

  /// Reads closing brackets, up to what takes another operand. Returns false at the end of an item.
  bool read_operator() {
    while (true) {
      const Token token = lexer_.peek();
      if (const Operator* binary = operator_spelt(token.text)) {
        read_binary(*binary);
        return true;
      }
      apply_down_to(token.text == "?" ? Rank::either : Rank::otherwise);
      if (lexer_.accept("?")) {
        push(Rank::bracket, token);
        names_.begin_branches();
        return true;
      }
      if (pending_.empty()) {
        if (!at_end() && token.text != "," && token.text != ";") expected_operator();
        return false;
      }
      const Token opening = pending_.back().token;
      if (opening.text == "?" && lexer_.accept(":")) {
        // A chain of choices is not nested, however long.
        pop_bracket();
        push(Rank::otherwise, token);
        names_.begin_second_branch();
        return true;
      }
      if (opening.kind == Token::Kind::name && lexer_.accept(",")) return true;
      if (opening.text == "?" || token.text != ")") expected_operator();
      last_ = lexer_.take();
      if (const Pending bracket = pop_bracket(); opening.kind == Token::Kind::name) call(bracket);
    }
  }

  void read_binary(const Operator& binary) {
    // Only a power groups to the right.
    if (binary.rank == Rank::comparison) {
      apply_down_to(Rank::sum);
      if (!pending_.empty() && pending_.back().rank == Rank::comparison && warns())
        diagnostics_.warn(
            here(),
            "this compares the 0 or 1 of the comparison before it; for a range, write 'a < x && x < b'");
    }
    if (binary.rank != Rank::power) apply_down_to(binary.rank);
    push(binary.rank, lexer_.take(), &binary);
  }

  void apply_down_to(Rank rank) {
    for (; !pending_.empty() && pending_.back().rank >= rank; pending_.pop_back()) {
      const Pending& top = pending_.back();
      if (top.binary) {
        const ir::Value right = pop_value();
        values_.back() = top.binary->apply(values_.back(), right);
      } else if (top.rank == Rank::otherwise) {
        const ir::Value no = pop_value();
        const ir::Value yes = pop_value();
        names_.end_branches(values_.back());
        values_.back() = select(values_.back(), yes, no);
      } else if (top.rank == Rank::assignment) {
        names_.assign(top.token.text, values_.back());
        item_assigns_ = true;
      } else if (top.token.text == "-") {
        values_.back() = -values_.back();
      }
    }
  }

  void call(const Pending& bracket) {
    const Builtin& builtin = *builtin_named(bracket.token.text);
    const Arguments arguments = Arguments(values_).subspan(bracket.first_value);
    if (builtin.arity != 0 && arguments.size() != builtin.arity) {
      ir::fail(lexer_.span_of(bracket.token), "{} takes {}, not {}", ir::quote(builtin.name),
               ir::counted(builtin.arity, "argument"), arguments.size());
    }
    const ir::Value result = builtin.apply(arguments);
    values_.resize(bracket.first_value);
    values_.push_back(result);
  }

  Lexer lexer_;
  Names names_;
  ir::Function& function_;
  ir::Diagnostics& diagnostics_;
  std::vector<ir::Value> values_;
  std::vector<Pending> pending_;
  /// The token that ended the latest operand.
  Token last_;
  std::size_t depth_ = 0;
  std::size_t warning_count_ = 0;
  bool item_assigns_ = false;
};

}  // namespace

ir::Function parse(const Text& text, const Constants& constants, ir::Diagnostics& diagnostics) {
  if (text.characters.size() > limits::formula_bytes)
    ir::fail(text.span_of(0, 1), "the formula is longer than the limit of {} bytes", limits::formula_bytes);
  ir::Function function;
  Parser(text, constants, function, diagnostics).parse();
  return function;
}

}  // namespace deckfn::frontend::formula
