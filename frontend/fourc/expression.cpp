#include "frontend/fourc/expression.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "frontend/fourc/expression_lexer.h"
#include "ir/diagnostic.h"
#include "ir/limits.h"
#include "ir/spelling.h"

namespace deckfn::frontend::fourc {
namespace {

using ir::Op;

struct BinaryOperator {
  std::string_view symbol;
  /// The same operator as a function, which 4C takes too.
  std::string_view function;
  int rank;
  Op op;
  bool swaps_operands = false;

  [[nodiscard]] ir::Value apply(ir::Value a, ir::Value b) const {
    return swaps_operands ? ir::apply(op, b, a) : ir::apply(op, a, b);
  }
};

constexpr int power_rank = 7;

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

std::string advice_for_function(std::string_view name) {
  if (name == "ln") return "; write 'log'";
  if (name == "min") return "; write min(a,b) as '(a+b-fabs(a-b))/2'";
  if (name == "max") return "; write max(a,b) as '(a+b+fabs(a-b))/2'";
  std::vector<std::string> known{"pow"};
  for (const MathsFunction& function : maths_functions) known.emplace_back(function.name);
  const std::string nearest = ir::suggestion(name, known);
  return nearest.empty() ? "; the functions are " + ir::join(known) : nearest;
}

class ExpressionParser {
 public:
  ExpressionParser(const Tree& scalar, Scope& scope) : lexer_(scalar), scope_(scope) {}

  ir::Value parse() {
    if (lexer_.peek().kind == Token::Kind::end)
      ir::fail(lexer_.span_of(lexer_.peek()), "the expression is empty");
    const ir::Value value = operators_from(1);
    if (lexer_.peek().kind != Token::Kind::end) expected_operator("an operator");
    return value;
  }

 private:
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

  ir::Value literal(double number) { return {scope_.graph(), scope_.graph().constant(number)}; }

  /// Every operator groups to the left, '^' included.
  ir::Value operators_from(int lowest_rank) {
    ir::Value left = atom();
    while (true) {
      const auto* found = std::ranges::find(binary_operators, lexer_.peek().text, &BinaryOperator::symbol);
      if (found == binary_operators.end() || found->rank < lowest_rank) return left;
      lexer_.take();
      left = found->apply(left, operators_from(found->rank + 1));
    }
  }

  ir::Value atom() {
    if (++depth_ > limits::nesting) {
      ir::fail(lexer_.span_of(lexer_.peek()), "the expression is nested deeper than the limit of {}",
               limits::nesting);
    }
    const ir::Value value = unnested_atom();
    --depth_;
    return value;
  }

  ir::Value unnested_atom() {
    if (accept("-")) return -operators_from(power_rank);
    if (accept("!")) return !atom();
    if (accept("(")) {
      const ir::Value inner = operators_from(1);
      if (!accept(")")) expected_operator("')'");
      return inner;
    }
    if (lexer_.peek().kind == Token::Kind::number)
      return literal(ir::parse_real(lexer_.take().text).value_or(0));
    if (lexer_.peek().kind != Token::Kind::name) {
      expected("a number, a name or '('",
               lexer_.peek().text == "+" ? "; there is no unary '+', so leave it out" : "");
    }
    const Token name = lexer_.take();
    if (accept("(")) return call(name);
    if (std::ranges::find(maths_functions, name.text, &MathsFunction::name) != maths_functions.end()) {
      ir::fail(lexer_.span_of(name), "the function {} needs '(' after it", ir::quote(name.text));
    }
    return scope_.resolve(std::string(name.text), [&] { return lexer_.span_of(name); });
  }

  std::array<ir::Value, 2> arguments(const Token& name, std::size_t wanted) {
    std::array<ir::Value, 2> values;
    std::size_t count = 0;
    do {
      values[std::min<std::size_t>(count++, 1)] = operators_from(1);
    } while (accept(","));
    if (!accept(")")) expected_operator("')'");
    if (count != wanted)
      ir::fail(lexer_.span_of(name), "{} takes {}, not {}", ir::quote(name.text),
               ir::counted(wanted, "argument"), count);
    return values;
  }

  ir::Value call(const Token& name) {
    if (const auto* function = std::ranges::find(maths_functions, name.text, &MathsFunction::name);
        function != maths_functions.end()) {
      if (!function->op) return arguments(name, 1)[0] > 0;
      const Op op = *function->op;
      const auto [a, b] = arguments(name, ir::info(op).arity);
      return ir::apply(op, a, b);
    }
    if (const auto* binary = std::ranges::find(binary_operators, name.text, &BinaryOperator::function);
        binary != binary_operators.end()) {
      const auto [a, b] = arguments(name, 2);
      return binary->apply(a, b);
    }
    if (name.text == "logical_not") return !arguments(name, 1)[0];
    ir::fail(lexer_.span_of(name), "4C has no function {}{}", ir::quote(name.text),
             advice_for_function(name.text));
  }

  ExpressionLexer lexer_;
  Scope& scope_;
  std::size_t depth_ = 0;
};

}  // namespace

Scope::Scope(ir::Function& function, std::string rule) : function_(&function), rule_(std::move(rule)) {
  define("pi", std::numbers::pi);
}

bool Scope::define(const std::string& name, ir::Value value) {
  const bool first = values_.try_emplace(name, graph(), value.in(graph())).second;
  if (first) names_.push_back(name);
  return first;
}

ir::Value Scope::resolve(const std::string& name, const std::function<ir::Span()>& span) {
  if (const auto found = values_.find(name); found != values_.end()) return found->second;
  if (!rule_.empty())
    ir::fail(span(), "{} is not defined: {}{}", ir::quote(name), rule_, ir::suggestion(name, names_));
  const ir::Value input = function_->add_input(name);
  define(name, input);
  return input;
}

ir::Value lower_expression(const Tree& scalar, Scope& scope) {
  if (scalar.kind == Tree::Kind::list || scalar.kind == Tree::Kind::map)
    ir::fail(scalar.span, "an expression must be text; put it in quotes");
  return ExpressionParser(scalar, scope).parse();
}

}  // namespace deckfn::frontend::fourc
