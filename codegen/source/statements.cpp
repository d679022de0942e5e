#include "codegen/source/statements.h"

#include <fmt/core.h>

#include <cmath>

namespace deckfn::codegen::source {
namespace {

constexpr std::size_t longest_nested_text = 48;

Binding tighter(Binding binding) { return static_cast<Binding>(static_cast<int>(binding) + 1); }

template <class Plain, class Operand>
Written<Plain> infix(const Operand& a, std::string_view sign, const Operand& b, Binding binding,
                     Plain plain) {
  Statements* owner = a.owner ? a.owner : b.owner;
  if (!owner) return plain;
  // Compilers warn of && and || that are mixed without brackets.
  const Binding left = binding == Binding::logic ? tighter(binding) : binding;
  return owner->expression<Written<Plain>>(
      fmt::format("` {} `", sign), {owner->operand(a, left), owner->operand(b, tighter(binding))}, binding);
}

/// `decisive` is the value of one operand that settles the result.
Test logic(const Test& a, std::string_view sign, const Test& b, bool decisive) {
  if (!a.owner) return a.value == decisive ? a : b;
  if (!b.owner) return b.value == decisive ? b : a;
  return infix(a, sign, b, Binding::logic, false);
}

template <class Plain>
Written<Plain> prefix(const char* pattern, const Written<Plain>& a, Plain plain) {
  if (!a.owner) return plain;
  return a.owner->template expression<Written<Plain>>(pattern, {a.owner->operand(a, Binding::whole)},
                                                      Binding::unary);
}

}  // namespace

// A compiler takes x + x and x / 2 for products, and would fuse them too. So they are written as products.
Term operator+(const Term& a, const Term& b) {
  if (a.owner && b.owner && a.id == b.id) return a * 2.0;
  return infix(a, "+", b, Binding::sum, a.value + b.value);
}

Term operator/(const Term& a, const Term& b) {
  int exponent = 0;
  // So is x / 0, of which nvcc would warn.
  const bool has_exact_reciprocal =
      b.value == 0 || (std::abs(std::frexp(b.value, &exponent)) == 0.5 && std::isfinite(1 / b.value));
  if (a.owner && !b.owner && has_exact_reciprocal) return a * (1 / b.value);
  return infix(a, "/", b, Binding::product, a.value / b.value);
}

Term operator*(const Term& a, const Term& b) {
  Statements* owner = a.owner ? a.owner : b.owner;
  return owner ? owner->multiply(a, b) : a.value * b.value;
}

Term operator-(const Term& a, const Term& b) { return infix(a, "-", b, Binding::sum, a.value - b.value); }
Term operator-(const Term& a) { return prefix("-`", a, -a.value); }
Test operator<(const Term& a, const Term& b) {
  return infix(a, "<", b, Binding::comparison, a.value < b.value);
}
Test operator<=(const Term& a, const Term& b) {
  return infix(a, "<=", b, Binding::comparison, a.value <= b.value);
}
Test operator>(const Term& a, const Term& b) {
  return infix(a, ">", b, Binding::comparison, a.value > b.value);
}
Test operator>=(const Term& a, const Term& b) {
  return infix(a, ">=", b, Binding::comparison, a.value >= b.value);
}
Test operator==(const Term& a, const Term& b) {
  return infix(a, "==", b, Binding::comparison, a.value == b.value);
}
Test operator!=(const Term& a, const Term& b) {
  return infix(a, "!=", b, Binding::comparison, a.value != b.value);
}
Test operator&&(const Test& a, const Test& b) { return logic(a, "&&", b, false); }
Test operator||(const Test& a, const Test& b) { return logic(a, "||", b, true); }
Test operator!(const Test& a) { return prefix("!`", a, !a.value); }

std::size_t Statements::add(Item item) {
  items_.push_back(std::move(item));
  return items_.size() - 1;
}

Statements::Operand Statements::operand(const Term& x, Binding least) {
  if (x.owner) return {x.id, least};
  return {add({Kind::word, literal(x.value), {}, std::signbit(x.value) ? Binding::unary : Binding::whole}),
          least};
}

Statements::Operand Statements::operand(const Test& x, Binding least) {
  return {x.owner ? x.id : word(x.value ? "1" : "0").id, least};
}

Term Statements::word(std::string text) { return {*this, add({Kind::word, std::move(text)})}; }

Term Statements::variable(std::string name, std::string source) {
  return {*this, add({Kind::variable, std::move(name), {operand(word(std::move(source)))}})};
}

Term Statements::call(std::string_view function, const std::vector<Term>& arguments) {
  std::string pattern = fmt::format("{}(", function);
  std::vector<Operand> operands;
  for (const Term& argument : arguments) {
    pattern += operands.empty() ? "`" : ", `";
    operands.push_back(operand(argument));
  }
  return expression<Term>(pattern + ")", std::move(operands), Binding::whole);
}

Term Statements::multiply(const Term& a, const Term& b) {
  // OpenCL has a pragma against fusing that every compiler obeys.
  if (helpers_.language() == Language::opencl) return infix(a, "*", b, Binding::product, 0.0);
  return primitive("mul", {a, b});
}

Term Statements::select(const Test& condition, const Term& yes, const Term& no) {
  if (!condition.owner) return condition.value ? yes : no;
  return expression<Term>("` ? ` : `",
                          {operand(condition, Binding::logic), operand(yes, Binding::logic), operand(no)},
                          Binding::choice);
}

Test Statements::test_bits(std::string_view operation, const Term& x) {
  return expression<Test>(fmt::format("({}(`) {}) != 0", helpers_.primitive("bits"), operation), {operand(x)},
                          Binding::comparison);
}

Term Statements::pick(std::span<const double> table, const Term& key) {
  const std::string& bits = helpers_.primitive("bits");
  return expression<Term>(fmt::format("{}[{}(`) & {}]", helpers_.table(table), bits, table.size() - 1),
                          {operand(key)}, Binding::whole);
}

Term Statements::rarely(const Test& rare, const Term& usual, const std::function<Term()>& other) {
  if (!rare.owner) return rare.value ? other() : usual;
  const std::size_t start = add({Kind::rare_start, "", {operand(rare), operand(usual)}});
  return {*this, add({Kind::rare_end, "", {{start}, operand(other())}})};
}

Term Statements::libm(ir::Op op, const Term& a, const Term& b, const Term& c) {
  std::vector<Term> arguments = {a, b, c};
  arguments.resize(ir::info(op).arity);
  return call(ir::info(op).name, arguments);
}

std::vector<std::size_t> Statements::count_readers() const {
  std::vector<std::size_t> readers(items_.size());
  for (std::size_t id = items_.size(); id-- > 0;) {
    if (items_[id].kind == Kind::line) readers[id] = 1;
    if (readers[id] == 0) continue;
    for (const Operand& read : items_[id].operands) ++readers[read.id];
  }
  return readers;
}

std::string Statements::text() const {
  const std::vector<std::size_t> readers = count_readers();
  std::vector<std::pair<std::string, Binding>> shown(items_.size());
  std::string lines;
  std::size_t indent = 2;
  std::size_t variables = 0;
  const auto show = [&](const Operand& read) {
    const auto& [text, binding] = shown[read.id];
    return binding < read.least ? "(" + text + ")" : text;
  };
  const auto filled = [&](const Item& item) {
    std::string text;
    auto next = item.operands.begin();
    for (const char c : item.pattern)
      c == '`' && next != item.operands.end() ? text += show(*next++) : text += c;
    return text;
  };
  const auto write = [&](const std::string& line) { lines.append(indent, ' ').append(line).append("\n"); };
  const auto declare = [&](std::size_t id, std::string_view type, std::string name,
                           const std::string& value) {
    if (name.empty()) name = fmt::format("v{}", ++variables);
    write(fmt::format("{} {} = {};", type, name, value));
    shown[id] = {std::move(name), Binding::whole};
  };
  for (std::size_t id = 0; id < items_.size(); ++id) {
    const Item& item = items_[id];
    if (readers[id] == 0) continue;
    if (item.kind == Kind::line) {
      write(filled(item));
    } else if (item.kind == Kind::variable) {
      declare(id, "const double", item.pattern, show(item.operands[0]));
    } else if (item.kind == Kind::rare_start) {
      declare(id, "double", "", show(item.operands[1]));
      write(fmt::format("if ({}) {{", show(item.operands[0])));
      indent += 2;
    } else if (item.kind == Kind::rare_end) {
      shown[id] = shown[item.operands[0].id];
      write(fmt::format("{} = {};", shown[id].first, show(item.operands[1])));
      indent -= 2;
      write("}");
    } else if (std::string text = filled(item);
               item.kind == Kind::word || (readers[id] == 1 && text.size() <= longest_nested_text)) {
      shown[id] = {std::move(text), item.binding};
    } else {
      declare(id, item.kind == Kind::test ? "const int" : "const double", "", text);
    }
  }
  return lines;
}

}  // namespace deckfn::codegen::source
