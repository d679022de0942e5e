// Random formulas, and damaged ones, against the real muparser with deal.II's additions.
#include <muParser.h>

#include <cmath>
#include <numbers>
#include <optional>
#include <random>

#include "tests/frontend/formula/formulas.h"

namespace deckfn::testing {
namespace {

using Tokens = std::vector<std::string>;

double whole(double v) { return std::trunc(v + (v < 0 ? -0.5 : 0.5)) + 0.0; }

class Oracle {
 public:
  Oracle() {
    // Its optimiser reorders constants.
    parser_.EnableOptimizer(false);
    parser_.DefineConst("_pi", std::numbers::pi);
    for (std::size_t i = 0; i < variables_.size(); ++i)
      parser_.DefineVar(std::string(1, "xyab"[i]), &variables_[i]);
    using One = double (*)(double);
    using Two = double (*)(double, double);
    parser_.DefineFun("if", +[](double c, double yes, double no) { return whole(c) != 0 ? yes : no; });
    parser_.DefineOprt(
        "|", +[](double a, double b) { return whole(a) != 0 || whole(b) != 0 ? 1.0 : 0.0; }, 1);
    parser_.DefineOprt(
        "&", +[](double a, double b) { return whole(a) != 0 && whole(b) != 0 ? 1.0 : 0.0; }, 2);
    parser_.DefineFun("pow", static_cast<Two>(std::pow));
    const std::initializer_list<std::pair<const char*, One>> more = {
        {"int", whole},
        {"ceil", std::ceil},
        {"floor", std::floor},
        {"erf", std::erf},
        {"erfc", std::erfc},
        {"cot", [](double v) { return 1 / std::tan(v); }},
        {"csc", [](double v) { return 1 / std::sin(v); }},
        {"sec", [](double v) { return 1 / std::cos(v); }}};
    for (const auto& [name, function] : more) parser_.DefineFun(name, function);
  }

  /// Nothing if it refuses the text.
  std::optional<double> value(const std::string& text, const Numbers& point) {
    try {
      parser_.SetExpr(text);
      std::ranges::copy(point, variables_.begin());
      return parser_.Eval();
    } catch (const mu::ParserError&) {
      return std::nullopt;
    }
  }

 private:
  mu::Parser parser_;
  std::array<double, 4> variables_{};
};

class Writer {
 public:
  /// With `exact`, only what IEEE fixes to the bit.
  Writer(unsigned seed, bool exact) : random_(seed), exact_(exact) {}

  Tokens formula() {
    tokens_.clear();
    for (; chance(4); add({","})) {
      add({pick({"a", "b", "x"}), "="});
      expression(2);
    }
    expression(3);
    return tokens_;
  }

  Tokens damaged() {
    Tokens tokens = formula();
    const auto place = tokens.begin() + static_cast<std::ptrdiff_t>(random_() % tokens.size());
    const std::string stray =
        pick({"(", ")", ",", "?", ":", "=", "-", "+", "*", "<", "x", "2", "min(", "!", "1e", "."});
    if (chance(3)) {
      tokens.erase(place);
    } else if (chance(2)) {
      tokens.insert(place, stray);
    } else {
      *place = stray;
    }
    return tokens;
  }

  Numbers point() {
    Numbers values(4);
    for (double& value : values)
      value =
          exact_ ? (static_cast<double>(random_() % 17) / 4) - 2 : (static_cast<double>(random_()) / 1e9) - 2;
    return values;
  }

 private:
  bool chance(unsigned one_in) { return random_() % one_in == 0; }
  std::string pick(std::initializer_list<const char*> words) {
    return words.begin()[random_() % words.size()];
  }
  void add(const Tokens& more) { tokens_.insert(tokens_.end(), more.begin(), more.end()); }

  void expression(int depth) {
    if (depth < 3 && (tokens_.empty() || tokens_.back() != "=") && chance(12)) add({pick({"a", "b"}), "="});
    for (operand(depth); chance(2); operand(depth)) {
      if (chance(4)) {
        add({pick({"<", "<=", ">", ">=", "==", "!=", "&&", "||", "&", "|"})});
      } else {
        add({!exact_ && chance(4) ? "^" : pick({"+", "-", "*", "/"})});
      }
    }
    for (const char* symbol : depth > 0 && chance(5) ? std::vector{"?", ":"} : std::vector<const char*>()) {
      add({symbol});
      expression(depth - 1);
    }
  }

  void operand(int depth) {
    if (chance(5)) add({pick({"-", "-", "+"})});
    if (depth == 0 || chance(2))
      return add({pick({"x", "y", "a", "b", "x", "y", "0", "2", ".5", "3.", "1.25e-1", "7E0", "_e", "_pi"})});
    std::size_t count = 1;
    if (chance(3)) {
      add({"("});
    } else if (chance(4)) {
      add({pick({"min(", "max(", "sum(", "avg(", "if("})});
      count = tokens_.back() == "if(" ? 3 : 1 + (random_() % 4);
    } else if (exact_ || chance(4)) {
      add({pick({"abs(", "sign(", "rint(", "int(", "ceil(", "floor(", "sqrt("})});
    } else {
      add({pick({"sin(",  "cos(",  "tan(",  "cot(",   "csc(",   "sec(",   "asin(",  "acos(",
                 "atan(", "sinh(", "cosh(", "tanh(",  "asinh(", "acosh(", "atanh(", "exp(",
                 "ln(",   "log(",  "log2(", "log10(", "erf(",   "erfc(",  "atan2(", "pow("})});
      count = tokens_.back() == "atan2(" || tokens_.back() == "pow(" ? 2 : 1;
    }
    for (; count > 0; --count) {
      expression(depth - 1);
      add({count > 1 ? "," : ")"});
    }
  }

  std::mt19937 random_;
  bool exact_;
  Tokens tokens_;
};

std::string text_of(const Tokens& tokens) {
  std::string text;
  for (const std::string& token : tokens) text += token + " ";
  return text;
}

std::optional<double> own_value(const std::string& text, const Numbers& point) {
  try {
    return formula(text, "x[], y[], a[], b").at(point)[0];
  } catch (const AbiError& error) {
    if (error.status != DECKFN_ERROR_DECK) throw;
    return std::nullopt;
  }
}

/// muparser overlooks some of these, and takes whatever value lies on its stack.
bool lacks_an_operand(Tokens tokens) {
  tokens.emplace_back(",");
  const auto is_one_of = [](const std::string& token, std::string_view symbols) {
    return token.size() == 1 && symbols.find(token[0]) != std::string_view::npos;
  };
  return std::ranges::adjacent_find(tokens, [&](const std::string& first, const std::string& second) {
           return is_one_of(first, ",?:+-") && is_one_of(second, ",?:");
         }) != tokens.end();
}

TEST(FormulaAgainstMuparser, ArithmeticChoicesAndLocalsHaveItsBits) {
  Oracle oracle;
  Writer writer(1, true);
  for (int k = 0; k < 10'000; ++k) {
    const std::string text = text_of(writer.formula());
    const Numbers point = writer.point();
    const std::optional<double> theirs = oracle.value(text, point);
    const std::optional<double> ours = own_value(text, point);
    ASSERT_TRUE(theirs && ours && same_bits(*ours, *theirs))
        << text << ::testing::PrintToString(std::tuple(point, ours, theirs));
  }
}

TEST(FormulaAgainstMuparser, MathsAgreesButWhereALastBitDecides) {
  constexpr int count = 10'000;
  Oracle oracle;
  Writer writer(2, false);
  int finite = 0;
  std::vector<std::string> differing;
  for (int k = 0; k < count; ++k) {
    const std::string text = text_of(writer.formula());
    const Numbers point = writer.point();
    const std::optional<double> theirs = oracle.value(text, point);
    const std::optional<double> ours = own_value(text, point);
    ASSERT_TRUE(theirs && ours) << text;
    finite += std::isfinite(*theirs) ? 1 : 0;
    if (!same_bits(*ours, *theirs) && !(std::abs(*ours - *theirs) <= 1e-9 * std::max(1.0, std::abs(*theirs))))
      differing.push_back(text + ::testing::PrintToString(std::tuple(point, ours, theirs)));
  }
  EXPECT_GT(finite, count / 2);
  // Such as the sine of a huge power, or the floor of log(_e). A wrong function would show in hundreds.
  EXPECT_THAT(differing, ::testing::SizeIs(::testing::Le(count / 1000)));
}

TEST(FormulaAgainstMuparser, TheSameDamageIsRefused) {
  Oracle oracle;
  Writer writer(3, true);
  int refused = 0;
  for (int k = 0; k < 20'000; ++k) {
    const Tokens tokens = writer.damaged();
    const std::string text = text_of(tokens);
    const Numbers point = writer.point();
    const std::optional<double> theirs = lacks_an_operand(tokens) ? std::nullopt : oracle.value(text, point);
    const std::optional<double> ours = own_value(text, point);
    refused += theirs ? 0 : 1;
    EXPECT_TRUE(theirs ? ours && same_bits(*ours, *theirs) : !ours)
        << text << ::testing::PrintToString(std::tuple(point, ours, theirs));
  }
  EXPECT_GT(refused, 10'000);
  EXPECT_LT(refused, 19'000);
}

}  // namespace
}  // namespace deckfn::testing
