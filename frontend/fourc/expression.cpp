#include "frontend/fourc/expression.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "frontend/fourc/expression_lexer.h"
#include "ir/support/diagnostic.h"
#include "ir/support/limits.h"
#include "ir/support/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using ir::Op;

/// The value is always that of pow. The selects only choose what is differentiated, and `optimize` drops
/// them.
ir::Value power_of(ir::Value a, ir::Value b, FlatPower flat) {
  if (flat == FlatPower::never || a.constant()) return pow(a, b);
  const ir::Value is_infinite = flat == FlatPower::first_derivative ? b < 1 : b > 1 && b < 2;
  if (is_infinite.constant() == 0) return pow(a, b);
  const ir::Value is_flat = equal(a, 0) && is_infinite;
  // The copied sign has no derivative at all. That of a - a is 0 only where that of a is finite.
  if (flat == FlatPower::first_derivative) return pow(select(is_flat, ir::apply(Op::copysign, 0, a), a), b);
  const ir::Value power = pow(a, b);
  return select(is_flat, a - a, power);
}

struct BinaryOperator {
  std::string_view symbol;
  /// The same operator as a function, which 4C takes too.
  std::string_view function;
  int rank;
  Op op;
  bool swaps_operands = false;

  [[nodiscard]] ir::Value apply(ir::Value a, ir::Value b, FlatPower flat) const {
    if (op == Op::pow) return power_of(a, b, flat);
    return swaps_operands ? ir::apply(op, b, a) : ir::apply(op, a, b);
  }
};

/// A minus sign takes a whole chain of powers, and '!' takes one atom.
constexpr int minus_rank = 7;
constexpr int power_rank = 8;
constexpr int not_rank = 9;

constexpr auto binary_operators = std::to_array<BinaryOperator>({
    {"||", "logical_or", 1, Op::logical_or},
    {"&&", "logical_and", 2, Op::logical_and},
    {"==", "eq", 3, Op::equal},
    {"!=", "ne", 3, Op::not_equal},
    {"<", "lt", 4, Op::less},
    {"<=", "le", 4, Op::less_equal},
    {">", "gt", 4, Op::less, true},
    {">=", "ge", 4, Op::less_equal, true},
    {"+", "add", 5, Op::add},
    {"-", "sub", 5, Op::sub},
    {"*", "mul", 6, Op::mul},
    {"/", "div", 6, Op::div},
    {"^", "pow", power_rank, Op::pow},
});

struct MathsFunction {
  std::string_view name;
  /// Empty for the step function.
  std::optional<Op> op;
};

/// These names are reserved: they always need their brackets.
constexpr auto maths_functions = std::to_array<MathsFunction>({
    {"sin", Op::sin},
    {"cos", Op::cos},
    {"tan", Op::tan},
    {"asin", Op::asin},
    {"acos", Op::acos},
    {"atan", Op::atan},
    {"sinh", Op::sinh},
    {"cosh", Op::cosh},
    {"tanh", Op::tanh},
    {"exp", Op::exp},
    {"log", Op::log},
    {"log10", Op::log10},
    {"sqrt", Op::sqrt},
    {"fabs", Op::abs},
    {"atan2", Op::atan2},
    {"heaviside", std::nullopt},
});

const MathsFunction* maths_function(std::string_view name) {
  const auto* found = std::ranges::find(maths_functions, name, &MathsFunction::name);
  return found == maths_functions.end() ? nullptr : found;
}

const BinaryOperator* operator_function(std::string_view name) {
  const auto* found = std::ranges::find(binary_operators, name, &BinaryOperator::function);
  return found == binary_operators.end() ? nullptr : found;
}

/// 0 if there is no such function.
std::size_t arity_of(std::string_view name) {
  if (const MathsFunction* function = maths_function(name))
    return function->op ? ir::info(*function->op).arity : 1;
  if (operator_function(name)) return 2;
  return name == "logical_not" ? 1 : 0;
}

ir::Value apply_function(std::string_view name, ir::Value a, ir::Value b, FlatPower flat) {
  if (const MathsFunction* function = maths_function(name))
    return function->op ? ir::apply(*function->op, a, b) : a > 0;
  const BinaryOperator* binary = operator_function(name);
  return binary ? binary->apply(a, b, flat) : !a;
}

std::string advice_for_function(std::string_view name) {
  if (name == "ln") return "; write 'log'";
  if (name == "min") return "; write min(a,b) as '(a+b-fabs(a-b))/2'";
  if (name == "max") return "; write max(a,b) as '(a+b+fabs(a-b))/2'";
  std::vector<std::string> known{"pow"};
  for (const MathsFunction& function : maths_functions) known.emplace_back(function.name);
  const std::string nearest = ir::suggestion(name, known);
  return nearest.empty() ? "; the functions are " + ir::join(known) : nearest;
}

/// Parses by operator precedence with stacks of its own, so that nesting costs none of the host's stack.
class ExpressionParser {
 public:
  ExpressionParser(const Tree& scalar, Scope& scope, FlatPower flat)
      : lexer_(scalar), scope_(scope), flat_(flat) {}

  ir::Value parse() {
    if (lexer_.peek().kind == Token::Kind::end)
      ir::fail(lexer_.span_of(lexer_.peek()), "the expression is empty");
    do read_operand();
    while (read_operator());
    return values_.back();
  }

 private:
  /// An operator that waits for its last operand, or with rank 0 an open bracket.
  struct Pending {
    int rank = 0;
    const BinaryOperator* binary = nullptr;
    /// For a bracket, the function that it belongs to, if any, and how many values there were before it.
    Token function = {};
    std::size_t first_value = 0;
  };

  [[noreturn]] void expected(std::string_view what, std::string_view advice = "") const {
    const Token& found = lexer_.peek();
    ir::fail(lexer_.span_of(found), "expected {}, not {}{}", what,
             found.kind == Token::Kind::end ? "the end of the expression" : ir::quote(found.text), advice);
  }

  [[noreturn]] void expected_operator(std::string_view what) const {
    const Token& found = lexer_.peek();
    if (found.text == ",") expected(what, "; a decimal point is '.'");
    expected(what, found.kind == Token::Kind::end || found.text == ")" ? "" : "; a product needs '*'");
  }

  bool accept(std::string_view symbol) {
    const bool found = lexer_.peek().text == symbol;
    if (found) lexer_.take();
    return found;
  }

  ir::Value pop_value() {
    const ir::Value value = values_.back();
    values_.pop_back();
    return value;
  }

  void nest(const Pending& opening) {
    if (++depth_ > limits::nesting) {
      ir::fail(lexer_.span_of(lexer_.peek()), "the expression is nested deeper than the limit of {}",
               limits::nesting);
    }
    pending_.push_back(opening);
  }

  /// Reads signs and opening brackets, up to a number or a name.
  void read_operand() {
    while (lexer_.peek().kind != Token::Kind::number) {
      if (lexer_.peek().kind == Token::Kind::name) {
        const Token name = lexer_.take();
        if (lexer_.peek().text != "(") return push_name(name);
        if (arity_of(name.text) == 0)
          ir::fail(lexer_.span_of(name), "4C has no function {}{}", ir::quote(name.text),
                   advice_for_function(name.text));
        nest({0, nullptr, name, values_.size()});
      } else if (const std::string_view symbol = lexer_.peek().text; symbol == "-" || symbol == "!") {
        nest({symbol == "-" ? minus_rank : not_rank});
      } else if (symbol == "(") {
        nest({});
      } else {
        expected("a number, a name or '('", symbol == "+" ? "; there is no unary '+', so leave it out" : "");
      }
      lexer_.take();
    }
    const double number = ir::parse_real(lexer_.take().text).value_or(0);
    values_.emplace_back(scope_.graph(), scope_.graph().constant(number));
  }

  void push_name(const Token& name) {
    if (maths_function(name.text))
      ir::fail(lexer_.span_of(name), "the function {} needs '(' after it", ir::quote(name.text));
    values_.push_back(scope_.resolve(std::string(name.text), [&] { return lexer_.span_of(name); }));
  }

  /// Reads closing brackets, up to an operator or a comma. Returns false at the end of the expression.
  bool read_operator() {
    while (true) {
      const std::string_view symbol = lexer_.peek().text;
      const auto* binary = std::ranges::find_if(binary_operators, [&](const BinaryOperator& known) {
        return symbol.starts_with(known.symbol[0]) && symbol == known.symbol;
      });
      if (binary != binary_operators.end()) {
        apply_down_to(binary->rank + 1);
        if (!pending_.empty() && pending_.back().rank == binary->rank) warn_of_chain(*binary);
        apply_down_to(binary->rank);
        pending_.push_back({binary->rank, binary});
        lexer_.take();
        return true;
      }
      apply_down_to(1);
      if (pending_.empty()) {
        if (lexer_.peek().kind != Token::Kind::end) expected_operator("an operator");
        return false;
      }
      const Pending bracket = pending_.back();
      const bool is_call = bracket.function.kind == Token::Kind::name;
      if (is_call && accept(",")) return true;
      if (!accept(")")) expected_operator("')'");
      pending_.pop_back();
      --depth_;
      if (is_call) call(bracket.function, values_.size() - bracket.first_value);
    }
  }

  /// Chains that mean something else on paper. One warning is enough for an expression.
  void warn_of_chain(const BinaryOperator& next) {
    const bool compares =
        ir::info(next.op).kind == ir::OpKind::test && next.op != Op::logical_and && next.op != Op::logical_or;
    if ((!compares && next.op != Op::pow) || std::exchange(warned_, true)) return;
    const std::string_view first = pending_.back().binary->symbol;
    scope_.warn(
        lexer_.span_of(lexer_.peek()),
        compares
            ? fmt::format(
                  "4C reads a{0}b{1}c as (a{0}b){1}c, which compares c with 0 or 1; write (a{0}b)*(b{1}c)",
                  first, next.symbol)
            : "4C reads a^b^c as (a^b)^c; write that, or a^(b^c)");
  }

  /// Applies those of the same rank too: every operator groups to the left, '^' included.
  void apply_down_to(int rank) {
    for (; !pending_.empty() && pending_.back().rank >= rank; pending_.pop_back()) {
      const Pending& top = pending_.back();
      if (top.binary) {
        const ir::Value right = pop_value();
        values_.back() = top.binary->apply(values_.back(), right, flat_);
      } else {
        values_.back() = top.rank == minus_rank ? -values_.back() : !values_.back();
        --depth_;
      }
    }
  }

  void call(const Token& name, std::size_t count) {
    if (count != arity_of(name.text)) {
      ir::fail(lexer_.span_of(name), "{} takes {}, not {}", ir::quote(name.text),
               ir::counted(arity_of(name.text), "argument"), count);
    }
    const ir::Value second = count == 2 ? pop_value() : ir::Value();
    values_.back() = apply_function(name.text, values_.back(), second, flat_);
  }

  ExpressionLexer lexer_;
  Scope& scope_;
  FlatPower flat_;
  std::vector<ir::Value> values_;
  std::vector<Pending> pending_;
  std::size_t depth_ = 0;
  bool warned_ = false;
};

}  // namespace

Scope::Scope(ir::Function& function, std::string_view rule, ir::Diagnostics* diagnostics)
    : function_(&function), rule_(rule), diagnostics_(diagnostics) {
  define("pi", std::numbers::pi);
}

bool Scope::define(const std::string& name, ir::Value value) {
  const bool first = values_.try_emplace(name, Meaning{{graph(), value.in(graph())}}).second;
  if (first) names_.push_back(name);
  return first;
}

void Scope::warn(const ir::Span& span, std::string_view message) const {
  if (diagnostics_) diagnostics_->warn(span, "{}", message);
}

ir::Value Scope::resolve(const std::string& name, const std::function<ir::Span()>& span) {
  if (const auto found = values_.find(name); found != values_.end()) {
    found->second.used = true;
    return found->second.value;
  }
  if (!rule_.empty()) {
    diagnostics_->attempt([&] {
      ir::fail(span(), "{} is not defined: {}{}", ir::quote(name), rule_, ir::suggestion(name, names_));
    });
    // A stand-in, so that the name is reported once.
    return values_.try_emplace(name, Meaning{{graph(), graph().constant(0)}}).first->second.value;
  }
  const ir::Value input = function_->add_input(name);
  define(name, input);
  return input;
}

ir::Value lower_expression(const Tree& scalar, Scope& scope, FlatPower flat) {
  if (scalar.kind == Tree::Kind::list || scalar.kind == Tree::Kind::map)
    ir::fail(scalar.span, "an expression must be text; put it in quotes");
  return ExpressionParser(scalar, scope, flat).parse();
}

}  // namespace deckfn::frontend::fourc
