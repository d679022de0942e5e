#pragma once

#include <vector>

#include "codegen/source/helpers.h"
#include "ir/math/toolkit.h"

/// Arithmetic that writes C instead of computing.
///
///     exp(statements, x) ─► x * c, statements.mad(...) ─► a list of expressions ─► text()
///
/// `text` drops what nothing reads, gives a variable to what is read twice or has grown long, and nests the
/// rest. Constants stay plain doubles, and fold, until they meet an expression.
namespace deckfn::codegen::source {

class Statements;

/// An expression of `owner` or, without one, the plain `value`.
template <class Plain>
struct Written {
  Written(Plain plain = {}) : value(plain) {}
  Written(Statements& statements, std::size_t expression) : owner(&statements), id(expression) {}

  Statements* owner = nullptr;
  std::size_t id = 0;
  Plain value = {};
};

using Term = Written<double>;
using Test = Written<bool>;

Term operator+(const Term& a, const Term& b);
Term operator-(const Term& a, const Term& b);
Term operator*(const Term& a, const Term& b);
Term operator/(const Term& a, const Term& b);
Term operator-(const Term& a);
Test operator<(const Term& a, const Term& b);
Test operator<=(const Term& a, const Term& b);
Test operator>(const Term& a, const Term& b);
Test operator>=(const Term& a, const Term& b);
Test operator==(const Term& a, const Term& b);
Test operator!=(const Term& a, const Term& b);
Test operator&&(const Test& a, const Test& b);
Test operator||(const Test& a, const Test& b);
Test operator!(const Test& a);

/// How tightly an expression holds together, as C's operators rank.
enum class Binding : std::uint8_t { choice, logic, comparison, sum, product, unary, whole };

/// The ir::math::Machine of source text, for the body of one function.
class Statements {
 public:
  using Real = Term;
  using Mask = Test;

  explicit Statements(Helpers& helpers) : helpers_(helpers) {}

  /// C's fma is right on any processor, so the text has one set of bits.
  static bool fused() { return true; }
  Term mad(const Term& a, const Term& b, const Term& c) { return primitive("fma", {a, b, c}); }
  Term select(const Test& condition, const Term& yes, const Term& no);
  Term abs(const Term& x) { return call("fabs", {x}); }
  Term sqrt(const Term& x) { return call("sqrt", {x}); }
  Term copysign(const Term& magnitude, const Term& sign) { return call("copysign", {magnitude, sign}); }
  Test sign_bit(const Term& x) { return test_bits(">> 63", x); }
  Term to_whole(ir::Op op, const Term& x) {
    return call(op == ir::Op::round ? "rint" : ir::info(op).name, {x});
  }
  Term clamp_magnitude(const Term& x, double limit) { return primitive("clamp_magnitude", {x, limit}); }
  Term pick(std::span<const double> table, const Term& key);
  Test lowest_bit(const Term& key) { return test_bits("& 1", key); }
  Term negate_if_lowest_bit(const Term& x, const Term& key) {
    const Term negated = -x;
    return select(lowest_bit(key), negated, x);
  }
  Term scale(const Term& x, const Term& n, const Test& vanishes = false) {
    return select(vanishes, 0.0, primitive("scale", {x, n}));
  }
  ir::math::Split<Term> decompose(const Term& x) {
    return {primitive("mantissa", {x}), primitive("exponent", {x})};
  }
  Term rarely(const Test& rare, const Term& usual, const std::function<Term()>& other);
  Term libm(ir::Op op, const Term& a, const Term& b = {}, const Term& c = {});

  /// Text that is short and needs no brackets, such as a variable.
  Term word(std::string text);
  /// A variable that starts as `source`, and is declared only if it is read.
  Term variable(std::string name, std::string source);
  Term call(std::string_view function, const std::vector<Term>& arguments);
  Term primitive(const std::string& word, const std::vector<Term>& arguments) {
    return call(helpers_.primitive(word), arguments);
  }
  Term multiply(const Term& a, const Term& b);

  /// Adds a line, in which a backquote stands for the operand.
  template <class Plain>
  void line(std::string pattern, const Written<Plain>& value) {
    add({Kind::line, std::move(pattern), {operand(value)}});
  }

  [[nodiscard]] std::string text() const;

  // What the operators are made of.
  struct Operand {
    std::size_t id = 0;
    /// An expression that holds together less gets brackets.
    Binding least = Binding::choice;
  };
  Operand operand(const Term& x, Binding least = Binding::choice);
  Operand operand(const Test& x, Binding least = Binding::choice);
  template <class Result>
  Result expression(std::string pattern, std::vector<Operand> operands, Binding binding) {
    const Kind kind = std::is_same_v<Result, Test> ? Kind::test : Kind::term;
    return {*this, add({kind, std::move(pattern), std::move(operands), binding})};
  }

 private:
  /// A rare path starts with its test and the usual value, and ends with its start and the rare value.
  enum class Kind : std::uint8_t { word, variable, term, test, line, rare_start, rare_end };

  struct Item {
    Kind kind;
    std::string pattern;
    std::vector<Operand> operands = {};
    Binding binding = Binding::whole;
  };

  std::size_t add(Item item);
  Test test_bits(std::string_view operation, const Term& x);
  [[nodiscard]] std::vector<std::size_t> count_readers() const;

  Helpers& helpers_;
  std::vector<Item> items_;
};

}  // namespace deckfn::codegen::source
